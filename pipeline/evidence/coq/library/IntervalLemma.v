(** * The interval lemma

    A bounded function that is additive on a polygon is affine, with one slope, on its three projections. *)

From Cgf Require Export Limits.

Definition slope_on (g : R -> R) (s a b : R) := forall x y, a < x < b -> a < y < b -> g y - g x = s * (y - x).

Definition slope_near (g : R -> R) (s x : R) := exists a b, a < x < b /\ slope_on g s a b.

Lemma slope_unique {g s t a b c d} x : slope_on g s a b -> slope_on g t c d -> a < x < b -> c < x < d -> s = t.
Proof.
  intros Hs Ht Hab Hcd.
  destruct (eventually_witness (eventually_inside a b x 1 (or_introl Hab) & eventually_inside c d x 1 (or_introl Hcd)))
    as (h & Hh & Hin & Hin').
  specialize (Hs _ _ Hab Hin). specialize (Ht _ _ Hcd Hin'). nra.
Qed.

Lemma slope_limit {g s a b} m x d :
  slope_on g s a b -> a < m < b -> enters a b x d -> limit g x d (g m + s * (x - m)).
Proof.
  intros Hs Hm Hx. replace (g m + s * (x - m)) with (s * x + (g m - s * m)) by ring.
  apply (limit_of_line a b); [| assumption]. intros y Hy. specialize (Hs m y Hm Hy). lra.
Qed.

(** ** From neighbourhoods to intervals *)

Definition locally_constant (P : R -> Prop) (a b : R) :=
  forall x, a < x < b -> exists c d, c < x < d /\ forall y z, c < y < d -> c < z < d -> P y -> P z.

Lemma spreads_right P a b x y : locally_constant P a b -> a < x -> x <= y -> y < b -> P x -> P y.
Proof.
  intros H Hx Hxy Hy Px. set (E z := z <= y /\ P z).
  destruct (completeness E) as (m & upper & least); [exists y; now intros z [] | now exists x |].
  assert (x <= m) by now apply upper. assert (m <= y) by (apply least; now intros z []).
  destruct (H m) as (c & d & Hm & same); [lra |].
  apply NNPP. intros not_Py. enough (m <= c) by lra. apply least. intros z Ez.
  apply Rnot_lt_le. intros Hz. pose proof (upper z Ez). destruct Ez as [_ Pz].
  destruct (Rlt_le_dec y d).
  - apply not_Py, (same z); (assumption || lra).
  - enough ((m + d) / 2 <= m) by lra. apply upper. split; [lra |]. apply (same z); (assumption || lra).
Qed.

Lemma spreads P a b x y : locally_constant P a b -> a < x < b -> a < y < b -> P x -> P y.
Proof.
  intros H Hx Hy Px. destruct (Rle_lt_dec x y); [now apply (spreads_right P a b x) |].
  apply NNPP. intros not_Py. apply (spreads_right (fun z => ~ P z) a b y x); try (assumption || lra).
  intros z Hz. destruct (H z Hz) as (c & d & Hin & same). exists c, d. split; [assumption |].
  intros u v Hu Hv not_Pu Pv. now apply not_Pu, (same v).
Qed.

Lemma slope_spreads g s a b m :
  (forall x, a < x < b -> exists t, slope_near g t x) -> a < m < b -> slope_near g s m -> slope_on g s a b.
Proof.
  intros affine Hm Hs. set (P x := slope_near g s x /\ g x - g m = s * (x - m)).
  enough (H : forall x, a < x < b -> P x) by (intros x y Hx Hy; destruct (H x Hx), (H y Hy); lra).
  intros x Hx. apply (spreads P a b m); try assumption; [| split; [assumption | ring]].
  intros u Hu. destruct (affine u Hu) as (t & c & d & Hin & Ht). exists c, d. split; [assumption |].
  intros y z Hy Hz [(c' & d' & Hy' & Hs') on_line].
  rewrite (slope_unique y Ht Hs' Hy Hy') in Ht.
  split; [now exists c, d | specialize (Ht y z Hy Hz); lra].
Qed.

(** ** Cauchy's equation *)

(* If g were not 0 somewhere, it would be twice as large somewhere else. *)
Lemma bounded_additive g d M :
  (forall h, 0 <= h <= d -> Rabs (g h) <= M) ->
  (forall h k, 0 <= h -> 0 <= k -> h + k <= d -> g (h + k) = g h + g k) ->
  g d = 0 -> forall h, 0 <= h <= d -> g h = 0.
Proof.
  intros bounded additive at_d.
  assert (double : forall h, 0 <= h <= d -> exists k, 0 <= k <= d /\ Rabs (g k) = 2 * Rabs (g h)).
  { intros h Hh. destruct (Rle_lt_dec (h + h) d).
    - exists (h + h). rewrite additive by lra. split; [| split_Rabs]; lra.
    - assert (E : g d = g h + g (d - h)) by (rewrite <- additive by lra; f_equal; ring).
      exists ((d - h) + (d - h)). rewrite additive by lra. split; [| split_Rabs]; lra. }
  assert (multiples : forall n h, 0 <= h <= d -> (INR n + 1) * Rabs (g h) <= M).
  { induction n as [| n IH]; intros h Hh; [specialize (bounded h Hh); simpl; lra |].
    destruct (double h Hh) as (k & Hk & E). specialize (IH k Hk). rewrite E in IH. rewrite S_INR.
    pose proof (Rmult_le_pos _ _ (pos_INR n) (Rabs_pos (g h))). lra. }
  intros h Hh. apply NNPP. intros H. apply Rabs_pos_lt in H.
  destruct (multiple_above _ M H) as [n Hn]. specialize (multiples n h Hh). lra.
Qed.

Section Bounded.
Context (g : R -> R) (M : R) (bounded : forall x, - M <= g x <= M).

Lemma additive_on_square x y d (sum : R -> R) :
  0 < d -> (forall h k, 0 <= h <= d -> 0 <= k <= d -> g (x + h) + g (y + k) = sum (h + k)) ->
  exists s, slope_on g s x (x + d) /\ slope_on g s y (y + d).
Proof.
  intros Hd H. set (s := (g (x + d) - g x) / d).
  assert (same_rise : forall h, 0 <= h <= d -> g (y + h) - g y = g (x + h) - g x).
  { intros h Hh. generalize (H h 0) (H 0 h). rewrite !Rplus_0_r, Rplus_0_l. lra. }
  assert (linear : forall h, 0 <= h <= d -> g (x + h) - g x - s * h = 0).
  { apply (bounded_additive _ d (2 * M + Rabs s * d)).
    - intros h Hh. pose proof (bounded x). pose proof (bounded (x + h)). split_Rabs; nra.
    - intros h k Hh Hk Hhk. generalize (H (h + k) 0) (H h k) (same_rise k). rewrite !Rplus_0_r. lra.
    - unfold s. field. lra. }
  exists s. split; intros u v Hu Hv.
  - generalize (linear (u - x)) (linear (v - x)). rewrite !Rplus_minus. lra.
  - generalize (linear (u - y)) (linear (v - y)) (same_rise (u - y)) (same_rise (v - y)). rewrite !Rplus_minus. lra.
Qed.

(* A polygon is the set of the (x, y, z) in (a, a') * (b, b') * (c, c') with x + y + z = t. *)
Definition additive_on (t a a' b b' c c' : R) :=
  forall x y z, a < x < a' -> b < y < b' -> c < z < c' -> x + y + z = t -> g x + g y + g z = 0.

Lemma additive_on_rotate {t a a' b b' c c'} : additive_on t a a' b b' c c' -> additive_on t b b' c c' a a'.
Proof. intros H x y z Hx Hy Hz E. specialize (H z x y Hz Hx Hy). lra. Qed.

Lemma additive_near {t a a' b b' c c'} x y z :
  additive_on t a a' b b' c c' -> a < x < a' -> b < y < b' -> c < z < c' -> x + y + z = t ->
  exists s, slope_near g s x /\ slope_near g s y.
Proof.
  intros H Hx Hy Hz E.
  pose proof (fun a b x d (H : a < x < b) =>
    eventually_inside a b x d (or_introl H) & eventually_inside a b x (- d) (or_introl H)) as room.
  destruct (eventually_witness (room _ _ _ 1 Hx & room _ _ _ 1 Hy & room _ _ _ 2 Hz)) as (d & Hd & Hroom).
  destruct (additive_on_square (x - d) (y - d) (2 * d) (fun h => - g (z + 2 * d - h))) as (s & Sx & Sy); [lra | |].
  - intros h k Hh Hk. enough (g (x - d + h) + g (y - d + k) + g (z + 2 * d - (h + k)) = 0) by lra. apply H; lra.
  - exists s. split; [exists (x - d), (x - d + 2 * d) | exists (y - d), (y - d + 2 * d)]; (split; [lra | assumption]).
Qed.

(* The whole of (a, a') is a projection of the polygon. *)
Definition projects (t a a' b b' c c' : R) := b < b' /\ c < c' /\ t <= a + b' + c' /\ a' + b + c <= t.

Lemma partners {t a a' b b' c c'} x :
  projects t a a' b b' c c' -> a < x < a' -> exists y z, b < y < b' /\ c < z < c' /\ x + y + z = t.
Proof.
  intros (Hb & Hc & low & high) Hx. set (r := (t - x - b - c) / (b' - b + c' - c)).
  assert (E : r * (b' - b + c' - c) = t - x - b - c) by (unfold r; field; lra). clearbody r.
  assert (0 < r < 1) by nra. exists (b + r * (b' - b)), (c + r * (c' - c)). nra.
Qed.

Lemma slope_on_projection {t a a' b b' c c'} s m :
  additive_on t a a' b b' c c' -> projects t a a' b b' c c' -> a < m < a' -> slope_near g s m -> slope_on g s a a'.
Proof.
  intros H Hp. apply slope_spreads. intros x Hx. destruct (partners x Hp Hx) as (y & z & Hy & Hz & E).
  destruct (additive_near x y z H Hx Hy Hz E) as (u & Hu & _). now exists u.
Qed.

Theorem interval_lemma t a a' b b' c c' :
  additive_on t a a' b b' c c' ->
  projects t a a' b b' c c' -> projects t b b' c c' a a' -> projects t c c' a a' b b' ->
  exists s, slope_on g s a a' /\ slope_on g s b b' /\ slope_on g s c c'.
Proof.
  intros Ha Pa Pb Pc. pose proof (additive_on_rotate Ha) as Hb. pose proof (additive_on_rotate Hb) as Hc.
  set (x := (a + a') / 2). assert (Hx : a < x < a') by (destruct Pc; unfold x; lra).
  destruct (partners x Pa Hx) as (y & z & Hy & Hz & E).
  destruct (additive_near x y z Ha Hx Hy Hz E) as (s & Sx & Sy).
  destruct (additive_near y z x Hb Hy Hz Hx) as (s' & Sy' & Sz); [lra |].
  replace s' with s in Sz.
  - exists s. repeat split; eapply slope_on_projection; eassumption.
  - destruct Sy as (? & ? & ? & S), Sy' as (? & ? & ? & S'). now apply (slope_unique y S S').
Qed.

End Bounded.
