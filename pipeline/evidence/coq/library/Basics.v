(** * Integers as real numbers, and periodic functions *)

From Cgf Require Export Statement.

Coercion IZR : Z >-> R.

Ltac push_IZR H :=
  repeat match type of H with
  | context [IZR (?a + ?b)] => rewrite (plus_IZR a b) in H
  | context [IZR (?a - ?b)] => rewrite (minus_IZR a b) in H
  | context [IZR (?a * ?b)] => rewrite (mult_IZR a b) in H
  | context [IZR (- ?a)] => rewrite (opp_IZR a) in H
  end.

(* Splits each hypothesis that a boolean test succeeded into its parts. *)
Ltac split_tests :=
  repeat match goal with
  | H : _ && _ = true |- _ => apply andb_prop in H as [? ?]
  | H : _ || _ = true |- _ => apply orb_prop in H as [? | ?]
  end.

(* Does the same, and restates each comparison of integers for real numbers. *)
Ltac read_tests :=
  split_tests;
  repeat match goal with
  | H : (_ <? _)%Z = true |- _ => apply Z.ltb_lt, IZR_lt in H; push_IZR H
  | H : (_ <=? _)%Z = true |- _ => apply Z.leb_le, IZR_le in H; push_IZR H
  | H : (_ =? _)%Z = true |- _ => apply Z.eqb_eq, (f_equal IZR) in H; push_IZR H
  | H : (_ <? _)%Z = false |- _ => apply Z.ltb_ge, IZR_le in H; push_IZR H
  | H : (_ <=? _)%Z = false |- _ => apply Z.leb_gt, IZR_lt in H; push_IZR H
  end.

Lemma all_in {A} {test : A -> bool} {l x} : forallb test l = true -> In x l -> test x = true.
Proof. intros H. apply forallb_forall, H. Qed.

Lemma one_in {A} {test : A -> bool} {l} : existsb test l = true -> exists x, In x l /\ test x = true.
Proof. apply existsb_exists. Qed.

Lemma multiple_above (step bound : R) : 0 < step -> exists n, bound < INR n * step.
Proof.
  intros H. destruct (archimed (bound / step)) as [Hn _]. exists (Z.to_nat (up (bound / step))).
  assert (up (bound / step) <= INR (Z.to_nat (up (bound / step)))) by (rewrite INR_IZR_INZ; apply IZR_le; lia).
  replace bound with (bound / step * step) at 1 by (field; lra). nra.
Qed.

Definition periodic (q : R) (p : R -> R) := forall x, p (x + q) = p x.

Definition congruent (q x y : R) := exists k : Z, x = y + k * q.

Lemma periodic_congruent {q p} x y : periodic q p -> congruent q x y -> p x = p y.
Proof.
  intros H [k ->]. induction k as [| k IH | k IH] using Z.peano_ind.
  - f_equal. ring.
  - rewrite <- IH, <- (H (y + k * q)), succ_IZR. f_equal. ring.
  - rewrite <- IH, <- H. unfold Z.pred. rewrite plus_IZR. f_equal. ring.
Qed.

Lemma reduce q x : 0 < q -> exists y, 0 <= y < q /\ congruent q x y.
Proof.
  intros H. exists (frac_part (x / q) * q). destruct (base_fp (x / q)). split; [nra |].
  exists (Int_part (x / q)). unfold frac_part. field. lra.
Qed.

Definition congruent_test (q x y : Z) := (x =? y + (x - y) / q * q)%Z.

Lemma congruent_sound {q x y} : congruent_test q x y = true -> congruent q x y.
Proof. unfold congruent_test. intros H. read_tests. eexists. eassumption. Qed.
