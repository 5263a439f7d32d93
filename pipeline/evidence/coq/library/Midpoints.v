(** * Functions that are the midpoint of two others *)

From Cgf Require Export Pieces.

Section Test.
Context (q : Z) (ps pa pb : list piece).

(* The pieces a and b have one domain, which lies within that of c, and there c is their mean. *)
Definition is_mean (a b c : piece) :=
  if ((lo c <? lo a) && (hi a <? hi c) || (lo c =? lo a) && (hi a =? hi c) ||
      (lo a <? hi a) && (lo c <=? lo a) && (hi a <=? hi c))%Z
  then ((2 * height c (lo a) =? height a (lo a) + height b (lo a)) &&
        ((lo a =? hi a) || (2 * slope c =? slope a + slope b)))%Z
  else false.

Definition mean_test :=
  forallb (fun a => existsb (fun b =>
    if ((lo a =? lo b) && (hi a =? hi b))%Z then existsb (is_mean a b) ps else false) pb) pa.

(* The two functions differ at x, which is approached in the direction u. *)
Definition difference_test (x u : Z) := negb (limit_at q pa x u =? limit_at q pb x u)%Z.

Context {p a b : R -> R} (Hp : Describes q ps p) (Ha : Describes q pa a) (Hb : Describes q pb b).

Theorem mean_sound : mean_test = true -> forall x, 2 * p x = a x + b x.
Proof.
  intros test x. destruct (reduce q x (period_positive Hp)) as (u & Hu & C), (piece_at Ha u Hu) as (i & Hi & Hin).
  rewrite (periodic_congruent x u (repeats Hp)), (periodic_congruent x u (repeats Ha)),
    (periodic_congruent x u (repeats Hb)) by assumption.
  destruct (one_in (all_in test Hi)) as (j & Hj & H). destruct (_ && _) eqn:same in H; [| easy].
  destruct (one_in H) as (c & Hc & mean). clear test H. unfold is_mean, height in mean.
  destruct (_ || _) eqn:within in mean; [| easy].
  assert (inside c u /\ inside j u) as [Hcu Hju] by (clear mean; unfold inside in *; read_tests; lra).
  rewrite (on_piece Hp c u), (on_piece Ha i u), (on_piece Hb j u) by assumption. clear within same Hcu Hju.
  read_tests; [replace u with (IZR (lo i)) by (destruct Hin; lra); lra | nra].
Qed.

Theorem difference_sound x u : difference_test x u = true -> ~ forall y, a y = b y.
Proof.
  intros test%negb_true_iff%Z.eqb_neq same. apply test, eq_IZR, (limit_unique (limit_at_sound q pa Ha x u)).
  intros e He. apply (eventually_weaken (limit_at_sound q pb Hb x u e He)). intros h. now rewrite same.
Qed.

End Test.

Lemma mean_minimal f p a b : minimal f a -> minimal f b -> (forall x, 2 * p x = a x + b x) -> minimal f p.
Proof.
  intros (A1 & A2 & A3 & A4 & A5) (B1 & B2 & B3 & B4 & B5) mean. repeat split.
  - intros x. generalize (A1 x) (B1 x) (mean x) (mean (x + 1)). lra.
  - generalize (mean 0). lra.
  - intros x. generalize (A3 x) (B3 x) (mean x). lra.
  - intros x y. generalize (A4 x y) (B4 x y) (mean x) (mean y) (mean (x + y)). lra.
  - intros x. generalize (A5 x) (B5 x) (mean x) (mean (f - x)). lra.
Qed.
