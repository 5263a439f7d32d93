(** * Covering: the intervals on which every perturbation is affine

    A component is a list of open intervals on which a perturbation has one slope. The steps of a certificate are
    replayed in order. Components that overlap are merged, and so are the intervals of a component that overlap, or
    that touch where every perturbation is continuous. *)

From Cgf Require Export Pieces.

Inductive step :=
  (* The function is additive where x, y and z lie in (a, a'), (b, b') and (c, c'), and have the sum t. *)
  | Polygon (t a a' b b' c c' : Z)
  (* The reflection y |-> r - y carries the slope on (a, b). Its edge is additive at f - r, in the direction d. *)
  | Move (r d a b : Z).

Definition interval := (Z * Z)%type.
Definition component := list interval.

Definition overlap (i j : interval) := (Z.max (fst i) (fst j) <? Z.min (snd i) (snd j))%Z.

Definition covers (a b : Z) (c : component) := existsb (fun i => (fst i <=? a) && (b <=? snd i))%Z c.

Section Replay.
Context (q top f : Z) (ps : list piece).

(* Every perturbation is continuous at x from the direction d. *)
Definition continuous_from (x d : Z) :=
  let p := limit_at q ps in (((p 0 d =? 0) || (p 0 (- d) =? 0)) && (p x d =? p x 0))%Z.

(* The line that a perturbation follows on the interval also gives its value at x. *)
Definition reaches (i : interval) (x : Z) :=
  let (a, b) := i in
  if (x =? a)%Z then (a <? b)%Z && continuous_from x 1
  else if (x =? b)%Z then (a <? b)%Z && continuous_from x (-1)
  else ((a <? x) && (x <? b))%Z.

Definition touch (i j : interval) := if (snd i =? fst j)%Z then reaches i (snd i) && reaches j (snd i) else false.

Fixpoint insert (i : interval) (c : component) : component :=
  match c with
  | [] => [i]
  | j :: rest =>
      if overlap i j || touch i j || touch j i then insert (Z.min (fst i) (fst j), Z.max (snd i) (snd j)) rest
      else j :: insert i rest
  end.

(* Adds a component, and unites it with those that it overlaps. *)
Fixpoint merge (new : component) (cs : list component) : list component :=
  match cs with
  | [] => [new]
  | c :: rest =>
      if existsb (fun i => existsb (overlap i) c) new then merge (fold_right insert c new) rest
      else c :: merge new rest
  end.

Definition projects_test (t a a' b b' c c' : Z) :=
  ((b <? b') && (c <? c') && (t <=? a + b' + c') && (a' + b + c <=? t))%Z.

(* The intervals that a step gives one slope, or none if the step is false. *)
Definition conclusion (cs : list component) (s : step) : component :=
  match s with
  | Polygon t a a' b b' c c' =>
      match line_over ps a a', line_over ps b b', line_over ps c c' with
      | Some i, Some j, Some k =>
          if congruent_test q t f && (slope j =? slope i) && (slope k =? slope i) &&
             (slope i * t + intercept i + intercept j + intercept k =? top) &&
             projects_test t a a' b b' c c' && projects_test t b b' c c' a a' && projects_test t c c' a a' b b'
          then [(a, a'); (b, b'); (c, c')] else []
      | _, _, _ => []
      end
  | Move r d a b =>
      match line_over ps a b, line_over ps (r - b) (r - a) with
      | Some i, Some j =>
          if (a <? b) && existsb (covers a b) cs && (slope j =? slope i) &&
             (limit_at q ps (f - r) d + slope i * r + intercept i + intercept j =? top)
          then [(a, b); (r - b, r - a)] else []
      | _, _ => []
      end
  end%Z.

Definition replay (steps : list step) : list component :=
  fold_left (fun cs s => merge (fold_right insert [] (conclusion cs s)) cs) steps [].

(** ** Soundness *)

Context {p g : R -> R} (Hp : Describes q ps p) (Hg : Perturbation q top f p g).

Definition has_slope (s : R) (i : interval) := slope_on g s (fst i) (snd i).

Definition one_slope (c : component) := exists s, Forall (has_slope s) c.

Lemma continuous_from_sound (x d : Z) : continuous_from x d = true -> limit g x d (g x).
Proof.
  unfold continuous_from. intros [origin here%Z.eqb_eq]%andb_prop. apply (continuity Hg).
  - rewrite <- opp_IZR. apply orb_prop in origin as [E%Z.eqb_eq | E%Z.eqb_eq]; [left | right];
    rewrite <- E at -1; apply (limit_at_sound q ps Hp).
  - rewrite (value_at_sound q ps Hp), <- here. apply (limit_at_sound q ps Hp).
Qed.

Lemma reaches_sound s i (x : Z) : has_slope s i -> reaches i x = true ->
  fst i < snd i /\ fst i <= x <= snd i /\ forall m, fst i < m < snd i -> g x = g m + s * (x - m).
Proof.
  destruct i as [a b]. unfold has_slope, reaches. cbn [fst snd]. intros Hs H.
  assert (at_an_end : forall d, continuous_from x d = true -> enters a b x d ->
    forall m, a < m < b -> g x = g m + s * (x - m)).
  { intros d Hd Hx m Hm. exact (limit_unique (continuous_from_sound x d Hd) (slope_limit m x d Hs Hm Hx)). }
  destruct (x =? a)%Z eqn:Ea; [| destruct (x =? b)%Z eqn:Eb]; read_tests; repeat split; try lra.
  1, 2: eapply at_an_end; [eassumption | unfold enters; lra].
  intros m Hm. specialize (Hs m x). lra.
Qed.

(* Two intervals join if their lines have a point in common, and that point leaves no gap between them. *)
Lemma join s (i j : interval) x :
  (forall m, fst i < m < snd i -> g x = g m + s * (x - m)) ->
  (forall m, fst j < m < snd j -> g x = g m + s * (x - m)) ->
  fst i <= x <= snd i -> fst j <= x <= snd j -> has_slope s (Z.min (fst i) (fst j), Z.max (snd i) (snd j)).
Proof.
  intros Hi Hj Ri Rj.
  enough (H : forall m, Z.min (fst i) (fst j) < m < Z.max (snd i) (snd j) -> g x = g m + s * (x - m)).
  { intros y z Hy Hz. generalize (H y Hy) (H z Hz). lra. }
  intros m. specialize (Hi m). specialize (Hj m). destruct (Req_dec m x) as [-> | Hm]; [lra |].
  apply Z.min_case; apply Z.max_case; lra.
Qed.

Lemma common_point {i j} : overlap i j = true -> exists x, fst i < x < snd i /\ fst j < x < snd j.
Proof.
  unfold overlap. intros H%Z.ltb_lt. set (m := Z.max (fst i) (fst j)) in *. exists (m + 1 / 2).
  assert ((fst i <=? m) && (fst j <=? m) && (m + 1 <=? snd i) && (m + 1 <=? snd j) = true)%Z
    by (rewrite !andb_true_iff, !Z.leb_le; lia).
  read_tests. lra.
Qed.

Lemma insert_sound s c : Forall (has_slope s) c -> forall i, has_slope s i -> Forall (has_slope s) (insert i c).
Proof.
  induction 1 as [| j rest Hj Hrest IH]; intros i Hi; simpl; [auto |].
  destruct (_ || _) eqn:H; [apply IH | auto]. unfold touch in H. split_tests.
  1: destruct (common_point H) as (x & Xi & Xj); apply (join s i j x); try lra; intros m Hm;
    [specialize (Hi m x) | specialize (Hj m x)]; lra.
  all: destruct (_ =? _)%Z in H; [| easy]; split_tests;
    edestruct (reaches_sound s i) as (_ & ? & ?), (reaches_sound s j) as (_ & ? & ?); eauto using join.
Qed.

Lemma insert_all s c new : Forall (has_slope s) c -> Forall (has_slope s) new -> one_slope (fold_right insert c new).
Proof. intros Hc H. exists s. induction H; simpl; auto using insert_sound. Qed.

Lemma merge_sound cs : Forall one_slope cs -> forall new, one_slope new -> Forall one_slope (merge new cs).
Proof.
  induction 1 as [| c rest Hc Hrest IH]; intros new Hnew; simpl; [auto |].
  destruct existsb eqn:H; [apply IH | auto]. destruct Hc as [s Hs], Hnew as [t Ht].
  apply one_in in H as (i & Hi & (j & Hj & (x & Xi & Xj)%common_point)%one_in).
  apply (insert_all s); [assumption |]. replace s with t; [assumption |].
  rewrite Forall_forall in Hs, Ht. exact (slope_unique x (Ht i Hi) (Hs j Hj) Xi Xj).
Qed.

Lemma covered_sound {cs} {a b : Z} :
  Forall one_slope cs -> existsb (covers a b) cs = true -> exists s, slope_on g s a b.
Proof.
  rewrite Forall_forall. intros H (c & Hc & (i & Hi & within)%one_in)%one_in. destruct (H c Hc) as [s Hs].
  rewrite Forall_forall in Hs. read_tests. exists s. intros x y Hx Hy. apply (Hs i Hi); lra.
Qed.

Lemma projects_sound (t a a' b b' c c' : Z) : projects_test t a a' b b' c c' = true -> projects t a a' b b' c c'.
Proof. unfold projects_test, projects. intros H. read_tests. lra. Qed.

Lemma conclusion_sound cs s : Forall one_slope cs -> one_slope (conclusion cs s).
Proof.
  intros Hcs. assert (none : one_slope []) by now exists 0. destruct s as [t a a' b b' c c' | r d a b]; simpl.
  - destruct (line_over ps a a') as [i |] eqn:Hi, (line_over ps b b') as [j |] eqn:Hj,
      (line_over ps c c') as [k |] eqn:Hk; try assumption.
    destruct (_ && _) eqn:H; [| assumption]. read_tests.
    destruct (interval_lemma g top (is_bounded Hg) t a a' b b' c c') as (s & ? & ? & ?); try now apply projects_sound.
    + intros x y z Hx Hy Hz E. pose proof (congruent_sound H) as C. rewrite <- E in *.
      generalize (within_slack Hg x y z C).
      rewrite (line_over_sound q ps Hp Hi x), (line_over_sound q ps Hp Hj y),
        (line_over_sound q ps Hp Hk z) by assumption.
      replace (IZR (slope j)) with (IZR (slope i)). replace (IZR (slope k)) with (IZR (slope i)). lra.
    + exists s. auto.
  - destruct (line_over ps a b) as [i |] eqn:Hi, (line_over ps (r - b) (r - a)) as [j |] eqn:Hj; try assumption.
    destruct (_ && _) eqn:H; [| assumption]. read_tests.
    destruct (covered_sound (a := a) (b := b) Hcs) as [s Hs]; [assumption |].
    exists s. repeat constructor; [assumption |].
    unfold has_slope. cbn [fst snd]. rewrite !minus_IZR.
    apply (move Hg r a b s (limit_at_sound q ps Hp (f - r) d)); [exists 0%Z; rewrite minus_IZR; ring | | assumption].
    intros y Hy. exists (slope i * y + intercept i). split.
    + apply (limit_of_line a b); [exact (line_over_sound q ps Hp Hi) | now left].
    + rewrite (line_over_sound q ps Hp Hj) by (rewrite !minus_IZR; lra).
      replace (IZR (slope j)) with (IZR (slope i)). lra.
Qed.

Theorem replay_sound steps : Forall one_slope (replay steps).
Proof.
  unfold replay. generalize (Forall_nil one_slope). generalize (@nil component).
  induction steps as [| s steps IH]; intros cs H; simpl; [assumption |].
  apply IH, merge_sound; [assumption |]. destruct (conclusion_sound cs s H) as [t Ht]. now apply (insert_all t).
Qed.

End Replay.
