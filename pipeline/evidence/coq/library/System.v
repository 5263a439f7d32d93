(** * The linear system: a perturbation that is affine on the covered intervals is 0

    The unknowns are rises g (k + 1) - g k at some integers k. The period is cut into runs, and within a run every unit
    step rises by the same unknown. A run is either a part of a component, whose slope is then the unknown, or a single
    step that may hold a jump. So the value at each integer is a linear form in the unknowns. The breakpoints are
    multiples of 3, so a limit at one follows from the values at the next two integers. *)

From Cgf Require Export Covering.

(** ** Linear forms, as lists of coefficients *)

Fixpoint dot (v : list Z) (u : nat -> R) : R :=
  match v with [] => 0 | c :: rest => c * u O + dot rest (fun k => u (S k)) end.

Fixpoint add (v w : list Z) : list Z :=
  match v, w with c :: v', d :: w' => (c + d)%Z :: add v' w' | [], _ => w | _, [] => v end.

Definition scale (c : Z) := map (fun e => e * c)%Z.

Definition term (c : Z) (k : nat) := repeat 0%Z k ++ [c].

(* Only the coefficient at k is not 0. *)
Fixpoint isolates (k : nat) (v : list Z) : bool :=
  match v, k with
  | c :: rest, O => negb (c =? 0)%Z && forallb (Z.eqb 0) rest
  | c :: rest, S k => (0 =? c)%Z && isolates k rest
  | [], _ => false
  end.

Lemma dot_add v : forall w u, dot (add v w) u = dot v u + dot w u.
Proof. induction v as [| c v IH]; intros [| d w] u; simpl; rewrite ?IH, ?plus_IZR; ring. Qed.

Lemma dot_scale (c : Z) v : forall u, dot (scale c v) u = c * dot v u.
Proof. induction v as [| d v IH]; intros u; simpl; rewrite ?IH, ?mult_IZR; ring. Qed.

Lemma dot_term (c : Z) k : forall u, dot (term c k) u = c * u k.
Proof. unfold term. induction k as [| k IH]; intros u; simpl; rewrite ?IH; ring. Qed.

Lemma dot_zero v : forall u, (forall k, u k = 0) -> dot v u = 0.
Proof. induction v as [| c v IH]; intros u H; simpl; rewrite ?IH, ?H by auto; ring. Qed.

Lemma zero_dot v : forall u, forallb (Z.eqb 0) v = true -> dot v u = 0.
Proof.
  induction v as [| c v IH]; intros u; [easy |]. intros [<-%Z.eqb_eq H]%andb_prop.
  simpl. rewrite IH by assumption. ring.
Qed.

Lemma isolates_sound v : forall k u, isolates k v = true -> dot v u = 0 -> u k = 0.
Proof.
  induction v as [| c v IH]; intros [| k] u; try easy; intros [Hc H]%andb_prop E; simpl in E.
  - rewrite zero_dot in E by assumption. apply negb_true_iff, Z.eqb_neq, not_0_IZR in Hc. nra.
  - apply Z.eqb_eq in Hc as <-. apply (IH k (fun k => u (S k))); [assumption | lra].
Qed.

(** ** The certificate *)

(* The points x, y and z add up to f, and are approached in the directions u, v and - u - v. *)
Inductive corner := Corner (x y z u v : Z).

Record system := System {
  (* For each unknown, the k at which it is the rise. *)
  unknowns : list Z;
  (* From left to right, the end of each run and the number of its unknown. *)
  runs : list (Z * Z);
  (* Each gives an equation, since the function is additive there. *)
  corners : list corner;
  (* For each unknown, a combination of equations that isolates it, as pairs of a factor and an equation's number. *)
  inverse : list (list (Z * Z)) }.

Section Test.
Context (q top f : Z) (ps : list piece) (cs : list component) (sys : system).

(* A perturbation follows one line of the component from a to b, both ends included. *)
Definition spans (a b : Z) (c : component) :=
  existsb (fun i => if ((fst i <=? a) && (b <=? snd i))%Z then reaches q ps i a && reaches q ps i b else false) c.

(* The run is within a covered interval that holds two integers, and each of its steps rises as that at k. *)
Definition run_test (a b k : Z) :=
  (existsb (existsb (fun i => (fst i <=? a) && (b <=? snd i) && (fst i + 3 <=? snd i))) cs && (a <=? b) &&
   ((a =? k) && (b =? k + 1) || existsb (fun c => spans a b c && spans k (k + 1) c) cs))%Z.

Fixpoint runs_test (a : Z) (rs : list (Z * Z)) :=
  match rs with
  | [] => (a =? q)%Z
  | (b, n) :: rest =>
      match nth_error (unknowns sys) (Z.to_nat n) with Some k => run_test a b k && runs_test b rest | None => false end
  end.

(* The form of g x - g a, where the runs begin at a. *)
Fixpoint rise_form (a : Z) (rs : list (Z * Z)) (x : Z) : list Z :=
  match rs with
  | [] => []
  | (b, n) :: rest =>
      if (x <=? b)%Z then term (x - a) (Z.to_nat n) else add (term (b - a) (Z.to_nat n)) (rise_form b rest x)
  end.

(* The limit at x from the direction d, on the line through the next two integers. *)
Definition limit_form (x d : Z) :=
  add (scale 2 (rise_form 0 (runs sys) (x + Z.sgn d))) (scale (-1) (rise_form 0 (runs sys) (x + 2 * Z.sgn d))).

Definition limit_test (x d : Z) :=
  match d with
  | Z0 => (0 <=? x) && (x <=? q)
  | Zpos _ => (0 <=? x) && (x + 3 <=? q) && existsb (covers x (x + 3)) cs
  | Zneg _ => (3 <=? x) && (x <=? q) && existsb (covers (x - 3) x) cs
  end%Z.

(* The equation of a corner, or 0 = 0 if the function is not additive there. *)
Definition equation (c : corner) :=
  let (x, y, z, u, v) := c in
  let w := (- u - v)%Z in
  if congruent_test q (x + y + z) f && (limit_at q ps x u + limit_at q ps y v + limit_at q ps z w =? top)%Z &&
     limit_test x u && limit_test y v && limit_test z w
  then add (limit_form x u) (add (limit_form y v) (limit_form z w)) else [].

Definition combination (rows : list (list Z)) :=
  fold_right (fun '(c, n) => add (scale c (nth (Z.to_nat n) rows []))) [].

Definition system_test :=
  let rows := map equation (corners sys) in
  runs_test 0 (runs sys) &&
  forallb (fun k => isolates k (combination rows (nth k (inverse sys) []))) (seq 0 (length (unknowns sys))).

(** ** Soundness *)

Context {p g : R -> R} (Hp : Describes q ps p) (Hg : Perturbation q top f p g) (Hcs : Forall (one_slope (g := g)) cs).

Let rise (k : Z) := g (k + 1)%Z - g k.
Let values (n : nat) := nth n (map rise (unknowns sys)) 0.

Lemma spans_sound {s c} {a b : Z} :
  Forall (has_slope (g := g) s) c -> spans a b c = true -> forall x, a <= x <= b -> g x = g a + s * (x - a).
Proof.
  rewrite Forall_forall. intros Hs (i & Hi & H)%one_in x Hx. specialize (Hs i Hi).
  destruct (_ && _) in H; [| easy]. apply andb_prop in H as [Ha Hb].
  destruct (reaches_sound q top f ps Hp Hg s i a Hs Ha) as (wide & Ra & La).
  destruct (reaches_sound q top f ps Hp Hg s i b Hs Hb) as (_ & Rb & Lb).
  destruct (Req_dec x a) as [-> | ?]; [lra |]. destruct (Req_dec x b) as [-> | ?].
  - generalize (La ((fst i + snd i) / 2)) (Lb ((fst i + snd i) / 2)). lra.
  - specialize (La x). lra.
Qed.

Lemma run_sound a b k : run_test a b k = true -> forall x : Z, (a <= x <= b)%Z -> g x = g a + (x - a) * rise k.
Proof.
  unfold run_test, rise. intros [_ [[->%Z.eqb_eq ->%Z.eqb_eq]%andb_prop | H]%orb_prop]%andb_prop x Hx.
  - assert (x = k \/ x = k + 1)%Z as [-> | ->] by lia; rewrite ?plus_IZR; ring.
  - apply one_in in H as (c & Hc & [here there]%andb_prop). destruct (proj1 (Forall_forall _ _) Hcs c Hc) as [s Hs].
    rewrite (spans_sound Hs here x) by (split; apply IZR_le; lia).
    rewrite (spans_sound Hs there (k + 1)%Z); rewrite plus_IZR; lra.
Qed.

Lemma rise_form_sound rs : forall a, runs_test a rs = true ->
  forall x : Z, (a <= x <= q)%Z -> g x = g a + dot (rise_form a rs x) values.
Proof.
  induction rs as [| [b n] rest IH]; intros a H x Hx; simpl in H |- *.
  - apply Z.eqb_eq in H. replace x with a by lia. ring.
  - destruct nth_error as [k |] eqn:E; [| easy]. apply andb_prop in H as [run later].
    assert (V : values (Z.to_nat n) = rise k) by now apply nth_error_nth, map_nth_error.
    destruct (Z.leb_spec x b); rewrite ?dot_add, dot_term, V, minus_IZR.
    + apply (run_sound a b k run). lia.
    + assert (a <= b)%Z by (unfold run_test in run; split_tests; now apply Z.leb_le).
      rewrite (IH b later x), (run_sound a b k run b) by lia. ring.
Qed.

Section Tested.
Context (Hruns : runs_test 0 (runs sys) = true).

Lemma value_sound (x : Z) : (0 <= x <= q)%Z -> dot (rise_form 0 (runs sys) x) values = g x.
Proof. intros Hx. rewrite (rise_form_sound _ _ Hruns x Hx), (zero_at_origin Hg). ring. Qed.

Lemma limit_form_sound (x d : Z) : limit_test x d = true -> limit g x d (dot (limit_form x d) values).
Proof.
  unfold limit_form. rewrite dot_add, !dot_scale. intros H.
  rewrite !value_sound by (destruct d; cbn [limit_test Z.sgn] in *; split_tests; rewrite Z.leb_le in *; lia).
  rewrite !plus_IZR, mult_IZR. destruct d as [| d | d]; cbn [limit_test Z.sgn] in *.
  - rewrite Rmult_0_r, Rplus_0_r. replace (_ + _) with (g x) by ring. apply limit_in_place.
  - apply andb_prop in H as [_ [s Hs]%(covered_sound Hcs)]. rewrite plus_IZR in Hs.
    replace (2 * _ + _) with (g (x + 1) + s * (x - (x + 1))) by (specialize (Hs (x + 1) (x + 2 * 1)); lra).
    apply (slope_limit _ _ _ Hs); [lra |]. pose proof (IZR_lt 0 (Z.pos d) eq_refl). unfold enters. lra.
  - apply andb_prop in H as [_ [s Hs]%(covered_sound Hcs)]. rewrite minus_IZR in Hs.
    replace (2 * _ + _) with (g (x + -1) + s * (x - (x + -1))) by (specialize (Hs (x + -1) (x + 2 * -1)); lra).
    apply (slope_limit _ _ _ Hs); [lra |]. pose proof (IZR_lt (Z.neg d) 0 eq_refl). unfold enters. lra.
Qed.

Lemma equation_sound c : dot (equation c) values = 0.
Proof.
  destruct c as [x y z u v]. unfold equation. destruct (_ && _) eqn:H; [| easy]. rewrite !dot_add, <- Rplus_assoc.
  apply andb_prop in H as [[[[C%congruent_sound tight]%andb_prop Hx]%andb_prop Hy]%andb_prop Hz].
  pose proof (limit_at_sound q ps Hp) as limits. rewrite !plus_IZR in C. read_tests.
  apply (additive_in_the_limit Hg (limits x u) (limits y v) (limits z (- u - v)%Z)); auto using limit_form_sound.
  rewrite minus_IZR, opp_IZR. ring.
Qed.

Lemma combination_sound terms : dot (combination (map equation (corners sys)) terms) values = 0.
Proof.
  induction terms as [| [c n] terms IH]; [easy |]. simpl. rewrite dot_add, IH, dot_scale.
  destruct (nth_in_or_default (Z.to_nat n) (map equation (corners sys)) []) as [(e & <- & _)%in_map_iff | ->];
    rewrite ?equation_sound; simpl; ring.
Qed.

End Tested.

Lemma zero_on_runs rs : (forall k : Z, g k = 0) -> forall a, runs_test a rs = true -> forall x, a <= x < q -> g x = 0.
Proof.
  intros integers. induction rs as [| [b n] rest IH]; intros a H x Hx; simpl in H; [read_tests; lra |].
  destruct nth_error as [k |]; [| easy]. apply andb_prop in H as [[[H _]%andb_prop _]%andb_prop later].
  destruct (Req_dec x a) as [-> | ?]; [easy |]. destruct (Rle_lt_dec b x); [apply (IH b later); lra |].
  apply one_in in H as (c & Hc & (i & Hi & H)%one_in). destruct (proj1 (Forall_forall _ _) Hcs c Hc) as [s Hs].
  rewrite Forall_forall in Hs. specialize (Hs i Hi). read_tests.
  generalize (Hs (fst i + 1) (fst i + 2) ltac:(lra) ltac:(lra)) (Hs (fst i + 1) x ltac:(lra) ltac:(lra)).
  rewrite <- !plus_IZR, !integers, !plus_IZR. intros flat. replace s with 0; lra.
Qed.

Theorem system_sound : system_test = true -> forall x, g x = 0.
Proof.
  intros [Hruns solved]%andb_prop. pose proof (period_positive Hp) as Hq.
  assert (zero : forall n, values n = 0).
  { intros n. destruct (le_lt_dec (length (unknowns sys)) n); [apply nth_overflow; now rewrite map_length |].
    eapply isolates_sound; [apply (all_in solved), in_seq; lia | now apply combination_sound]. }
  intros x. destruct (reduce q x Hq) as (y & Hy & C). rewrite (periodic_congruent x y (same_period Hg) C).
  apply (zero_on_runs (runs sys)) with (a := 0%Z); try assumption.
  intros k. apply lt_IZR in Hq. rewrite (periodic_congruent k (k mod q)%Z (same_period Hg)).
  - rewrite <- (value_sound Hruns) by (generalize (Z.mod_pos_bound k q); lia). now apply dot_zero.
  - exists (k / q)%Z. rewrite <- mult_IZR, <- plus_IZR, Z.mod_eq by lia. f_equal. ring.
Qed.

End Test.
