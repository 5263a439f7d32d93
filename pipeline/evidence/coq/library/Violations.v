(** * Functions that are not minimal *)

From Cgf Require Export Pieces.

(* Each of these refutes minimality for every f. The points x and y are approached in the directions u and v. *)
Inductive violation :=
  | NotZeroAtOrigin
  | OutOfRange (x u : Z)
  | NotSubadditive (x u y v : Z)
  | NeverOne.

(* Otherwise p would be 0 near 0 by symmetry, and so everywhere by subadditivity. *)
Lemma not_affine_near_f {q top f p} s : Minimal q top f p -> 0 < top -> ~ slope_near p s f.
Proof.
  intros H Htop (a & b & Hf & Hs).
  assert (small : forall h, a < f - h < b -> a < f + h < b -> p h = 0).
  { intros h Hl Hr. generalize (Hs _ _ Hf Hl) (Hs _ _ Hf Hr) (symmetric H h) (symmetric H 0) (at_origin H).
    generalize (at_most_top H (f - h)) (at_most_top H (f + h)). rewrite Rminus_0_r. lra. }
  destruct (eventually_inside a b f (- f) (or_introl Hf) & eventually_inside a b f f (or_introl Hf)) as (d & Hd & near).
  destruct (multiple_above d 1 Hd) as [n Hn]. assert (0 < INR n) by nra.
  assert (step : p (f * / INR n) = 0).
  { assert (INR n * / INR n = 1) by (field; lra). specialize (near (/ INR n) ltac:(nra)). apply small; lra. }
  assert (multiples : forall k, p (INR k * (f * / INR n)) <= 0).
  { induction k; [simpl; rewrite Rmult_0_l, (at_origin H); lra |].
    rewrite S_INR, Rmult_plus_distr_r, Rmult_1_l. eapply Rle_trans; [apply (subadditive H) | lra]. }
  specialize (multiples n). replace (INR n * (f * / INR n)) with f in multiples by (field; lra).
  generalize (symmetric H 0) (at_origin H). rewrite Rminus_0_r. lra.
Qed.

Section Test.
Context (q top : Z) (ps : list piece).

Definition violation_test (w : violation) :=
  let p := limit_at q ps in
  match w with
  | NotZeroAtOrigin => (p 0 0 <? 0) || (0 <? p 0 0)
  | OutOfRange x u => (p x u <? 0) || (top <? p x u)
  | NotSubadditive x u y v => p x u + p y v <? p (x + y) (u + v)
  | NeverOne => forallb (fun c => (lo c <? hi c) || (height c (lo c) <? top)) ps
  end%Z.

(* Symmetry fails for this f, at x, which is approached in the direction u. *)
Definition asymmetry_test (f x u : Z) :=
  let sum := (limit_at q ps x u + limit_at q ps (f - x) (- u))%Z in ((sum <? top) || (top <? sum))%Z.

Context {p : R -> R} (Hp : Describes q ps p).
Let limits := limit_at_sound q ps Hp.

Lemma one_at_a_breakpoint f : 0 < top -> violation_test NeverOne = true -> ~ Minimal q top f p.
Proof.
  intros Htop test H. destruct (reduce q f (period_positive Hp)) as (u & Hu & C), (piece_at Hp u Hu) as (c & Hc & Hin).
  pose proof (all_in test Hc) as below. cbv beta in below. unfold height in below. clear test.
  pose proof (on_piece Hp c u Hc Hin) as value. destruct Hin as [[-> E] | Hin].
  - generalize (symmetric H 0) (at_origin H). rewrite Rminus_0_r, (periodic_congruent _ _ (repeats Hp) C).
    read_tests; lra.
  - apply (not_affine_near_f (slope c) H Htop). destruct C as [k E].
    exists (lo c + k * q), (hi c + k * q). split; [lra |].
    assert (line : forall x, lo c + k * q < x < hi c + k * q -> p x = slope c * (x - k * q) + intercept c).
    { intros x Hx. rewrite <- (on_piece Hp c) by (assumption || right; lra).
      apply (periodic_congruent _ _ (repeats Hp)). exists k. ring. }
    intros x y Hx Hy. rewrite !line by assumption. ring.
Qed.

Theorem violation_sound w f : 0 < top -> violation_test w = true -> ~ Minimal q top f p.
Proof.
  intros Htop test H. destruct w as [| x u | x u y v |]; [cbv [violation_test] in test .. |].
  - generalize (value_at_sound q ps Hp 0) (at_origin H). read_tests; lra.
  - enough (0 <= limit_at q ps x u <= top) by (read_tests; lra).
    split; apply le_up_to_error; intros e He; destruct (eventually_witness (limits x u e He)) as (h & _ & near);
    generalize (nonnegative H (x + u * h)) (at_most_top H (x + u * h)); lra.
  - read_tests. apply (Rlt_not_le _ _ test), le_up_to_error. intros e He.
    destruct (eventually_witness (limits x u e He & limits y v e He & limits (x + y) (u + v) e He)) as (h & _ & near).
    rewrite !plus_IZR in near. replace (x + y + (u + v) * h) with (x + u * h + (y + v * h)) in near by ring.
    generalize (subadditive H (x + u * h) (y + v * h)). lra.
  - exact (one_at_a_breakpoint f Htop test H).
Qed.

Theorem asymmetry_sound (f x u : Z) : asymmetry_test f x u = true -> ~ Minimal q top f p.
Proof.
  unfold asymmetry_test. intros test H.
  enough (limit_at q ps x u + limit_at q ps (f - x) (- u) = top) by (read_tests; lra).
  apply eq_up_to_error. intros e He.
  destruct (eventually_witness (limits x u e He & limits (f - x) (- u) e He)) as (h & _ & near).
  rewrite minus_IZR, opp_IZR in near. replace (f - x + - u * h) with (f - (x + u * h)) in near by ring.
  generalize (symmetric H (x + u * h)). lra.
Qed.

End Test.
