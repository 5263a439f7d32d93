(** * What a perturbation inherits from a minimal function

    From here on both axes are stretched, so that all data are integers: the period is q, and the largest value is top.
    By symmetry, subadditivity says that p x + p y + p z >= top whenever x + y + z = f modulo q. In this form the three
    points play the same role, and every move is a reflection. *)

From Cgf Require Export IntervalLemma.

Record Minimal (q top f : R) (p : R -> R) : Prop := {
  has_period : periodic q p;
  at_origin : p 0 = 0;
  nonnegative : forall x, 0 <= p x;
  subadditive : forall x y, p (x + y) <= p x + p y;
  symmetric : forall x, p x + p (f - x) = top }.
Arguments has_period {q top f p}.
Arguments at_origin {q top f p}.
Arguments nonnegative {q top f p}.
Arguments subadditive {q top f p}.
Arguments symmetric {q top f p}.

Lemma at_most_top {q top f p} : Minimal q top f p -> forall x, p x <= top.
Proof. intros H x. generalize (symmetric H x) (nonnegative H (f - x)). lra. Qed.

Lemma sum_of_three {q top f p} x y z : Minimal q top f p -> congruent q (x + y + z) f -> top <= p x + p y + p z.
Proof.
  intros H [k E]. rewrite (periodic_congruent z (f - (x + y)) (has_period H)) by (exists k; lra).
  generalize (symmetric H (x + y)) (subadditive H x y). lra.
Qed.

(* All that is used of a perturbation g of p. *)
Record Perturbation (q top f : R) (p g : R -> R) : Prop := {
  same_period : periodic q g;
  zero_at_origin : g 0 = 0;
  is_bounded : forall x, - top <= g x <= top;
  within_slack : forall x y z, congruent q (x + y + z) f ->
    top - (p x + p y + p z) <= g x + g y + g z <= p x + p y + p z - top;
  small_steps : forall x h, - (2 * p h + p x - p (x + h)) <= g (x + h) - g x <= 2 * p h + p x - p (x + h) }.
Arguments same_period {q top f p g}.
Arguments zero_at_origin {q top f p g}.
Arguments is_bounded {q top f p g}.
Arguments within_slack {q top f p g}.
Arguments small_steps {q top f p g}.

Lemma half_difference {q top f} p a b :
  Minimal q top f a -> Minimal q top f b -> (forall x, 2 * p x = a x + b x) ->
  Perturbation q top f p (fun x => (a x - b x) / 2).
Proof.
  intros Ha Hb mean. split.
  - intros x. now rewrite (has_period Ha), (has_period Hb).
  - rewrite (at_origin Ha), (at_origin Hb). lra.
  - intros x. generalize (nonnegative Ha x) (nonnegative Hb x) (at_most_top Ha x) (at_most_top Hb x). lra.
  - intros x y z E. generalize (sum_of_three x y z Ha E) (sum_of_three x y z Hb E) (mean x) (mean y) (mean z). lra.
  - intros x h. generalize (subadditive Ha x h) (subadditive Hb x h) (nonnegative Ha h) (nonnegative Hb h).
    generalize (mean x) (mean h) (mean (x + h)). lra.
Qed.

Section Inheritance.
Context {q top f : R} {p g : R -> R} (Hg : Perturbation q top f p g).

Lemma within_slack_nearby x y z u v w h : congruent q (x + y + z) f -> u + v + w = 0 ->
  let slack := p (x + u * h) + p (y + v * h) + p (z + w * h) - top in
  - slack <= g (x + u * h) + g (y + v * h) + g (z + w * h) <= slack.
Proof.
  intros [k E] Hd. assert (C : congruent q (x + u * h + (y + v * h) + (z + w * h)) f) by (exists k; nra).
  generalize (within_slack Hg _ _ _ C). simpl. lra.
Qed.

(* Where p is additive in the limit, so is g. *)
Theorem additive_in_the_limit {x y z u v w px py pz gx gy gz} :
  limit p x u px -> limit p y v py -> limit p z w pz -> limit g x u gx -> limit g y v gy -> limit g z w gz ->
  congruent q (x + y + z) f -> u + v + w = 0 -> px + py + pz = top -> gx + gy + gz = 0.
Proof.
  intros Px Py Pz Gx Gy Gz E Hd tight. apply eq_up_to_error. intros e He.
  destruct (eventually_witness (Px e He & Py e He & Pz e He & Gx e He & Gy e He & Gz e He)) as (h & _ & H).
  generalize (within_slack_nearby x y z u v w h E Hd). simpl. lra.
Qed.

(* A move. If p is additive along an edge, perhaps only in the limit as its fixed point tends to x,
   then the reflection y |-> r - y carries the slope of g. *)
Theorem move {x d px} r a b s :
  limit p x d px -> congruent q (x + r) f ->
  (forall y, a < y < b -> exists py, limit p y (- d) py /\ px + py + p (r - y) = top) ->
  slope_on g s a b -> slope_on g s (r - b) (r - a).
Proof.
  intros Px [k E] tight Hs z z' Hz Hz'. apply eq_up_to_error. intros e He.
  assert (close : forall z, r - b < z < r - a -> eventually (fun h =>
    a < r - z + - d * h < b /\ - 2 * e <= g (x + d * h) + g (r - z + - d * h) + g z <= 2 * e)).
  { clear z z' Hz Hz'. intros z Hz. assert (Hy : a < r - z < b) by lra. destruct (tight _ Hy) as (py & Py & T).
    apply (eventually_weaken (Px e He & Py e He & eventually_inside a b _ (- d) (or_introl Hy))). intros h H.
    generalize (within_slack_nearby x (r - z) z d (- d) 0 h ltac:(exists k; lra) ltac:(lra)). simpl.
    replace (z + 0 * h) with z by ring. replace (r - (r - z)) with z in T by ring. lra. }
  destruct (eventually_witness (close z Hz & close z' Hz')) as (h & _ & [Hy H] & [Hy' H']).
  specialize (Hs _ _ Hy Hy'). lra.
Qed.

(* Continuity (Dey, Richard, Li and Miller). If p is continuous on one side of 0,
   then g is continuous from each side of each point from which p is. *)
Theorem continuity x d : limit p 0 d 0 \/ limit p 0 (- d) 0 -> limit p x d (p x) -> limit g x d (g x).
Proof.
  intros H0 Hx e He. assert (He' : 0 < e / 3) by lra.
  destruct H0 as [H0 | H0]; apply (eventually_weaken (H0 _ He' & Hx _ He')); intros h; rewrite Rplus_0_l.
  - generalize (small_steps Hg x (d * h)). lra.
  - generalize (small_steps Hg (x + d * h) (- d * h)). replace (x + d * h + - d * h) with x by ring. lra.
Qed.

End Inheritance.
