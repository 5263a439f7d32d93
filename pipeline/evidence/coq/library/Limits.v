(** * One-sided limits *)

From Cgf Require Export Basics.

(* P holds for all small h > 0. *)
Definition eventually (P : R -> Prop) := exists d, 0 < d /\ forall h, 0 < h < d -> P h.

Lemma eventually_and {P Q} : eventually P -> eventually Q -> eventually (fun h => P h /\ Q h).
Proof.
  intros (d & Hd & HP) (e & He & HQ). exists (Rmin d e). split; [now apply Rmin_pos |].
  intros h Hh. pose proof (Rmin_l d e). pose proof (Rmin_r d e). split; [apply HP | apply HQ]; lra.
Qed.
Infix "&" := eventually_and (at level 61, right associativity).

Lemma eventually_weaken {P Q : R -> Prop} : eventually P -> (forall h, P h -> Q h) -> eventually Q.
Proof. intros (d & Hd & HP) H. exists d. auto. Qed.

Lemma eventually_witness {P} : eventually P -> exists h, 0 < h /\ P h.
Proof. intros (d & Hd & HP). exists (d / 2). split; [| apply HP]; lra. Qed.

Lemma eventually_small d e : 0 < e -> eventually (fun h => - e < d * h < e).
Proof.
  intros He. assert (Hd : 0 < Rabs d + 1) by (pose proof (Rabs_pos d); lra).
  exists (e / (Rabs d + 1)). split; [now apply Rdiv_lt_0_compat |].
  assert (E : e / (Rabs d + 1) * (Rabs d + 1) = e) by (field; lra).
  intros h Hh. revert E Hh. generalize (e / (Rabs d + 1)). unfold Rabs. destruct Rcase_abs; intros; nra.
Qed.

(* From x, the direction d leads into the open interval (a, b). *)
Definition enters (a b x d : R) := a < x < b \/ (x = a /\ a < b /\ 0 < d) \/ (x = b /\ a < b /\ d < 0).

Lemma eventually_inside a b x d : enters a b x d -> eventually (fun h => a < x + d * h < b).
Proof.
  assert (positive : eventually (fun h => 0 < h)) by (exists 1; split; intros; lra).
  intros [H | H].
  - apply (eventually_weaken (eventually_small d (x - a) ltac:(lra) & eventually_small d (b - x) ltac:(lra))).
    intros. lra.
  - apply (eventually_weaken (positive & eventually_small d (b - a) ltac:(lra))). intros. destruct H; nra.
Qed.

(* p (x + d h) tends to l as h falls to 0. With d = 0 this is the value at x. *)
Definition limit (p : R -> R) (x d l : R) :=
  forall e, 0 < e -> eventually (fun h => l - e < p (x + d * h) < l + e).

Lemma limit_in_place p x : limit p x 0 (p x).
Proof. intros e He. exists 1. split; [lra |]. intros h _. replace (x + 0 * h) with x by ring. lra. Qed.

Lemma limit_of_line {p} a b s c x d :
  (forall y, a < y < b -> p y = s * y + c) -> enters a b x d -> limit p x d (s * x + c).
Proof.
  intros Hp Hx e He. apply (eventually_weaken (eventually_inside _ _ _ _ Hx & eventually_small (s * d) e He)).
  intros h [Hin Hsmall]. rewrite Hp by assumption. lra.
Qed.

Lemma limit_congruent {q p} x y {d l} : periodic q p -> congruent q x y -> limit p y d l -> limit p x d l.
Proof.
  intros Hp [k Hk] H e He. apply (eventually_weaken (H e He)). intros h.
  rewrite (periodic_congruent (x + d * h) (y + d * h) Hp); [easy |]. exists k. lra.
Qed.

(* To pass to a limit, a claim is proved up to an error. The factor 10 leaves room to add several errors of e. *)
Lemma le_up_to_error x y : (forall e, 0 < e -> x <= y + 10 * e) -> x <= y.
Proof. intros H. apply Rnot_lt_le. intros Hlt. specialize (H ((x - y) / 20)). lra. Qed.

Lemma eq_up_to_error x y : (forall e, 0 < e -> y - 10 * e <= x <= y + 10 * e) -> x = y.
Proof. intros H. apply Rle_antisym; apply le_up_to_error; intros e He; specialize (H e He); lra. Qed.

Lemma limit_unique {p x d l m} : limit p x d l -> limit p x d m -> l = m.
Proof.
  intros Hl Hm. apply eq_up_to_error. intros e He.
  destruct (eventually_witness (Hl e He & Hm e He)) as (h & _ & H). lra.
Qed.
