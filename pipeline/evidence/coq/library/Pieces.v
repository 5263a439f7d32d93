(** * From a table of fractions to pieces with integer data *)

From Cgf Require Export Perturbations.

(** ** Stretching both axes *)

Definition stretch (q top : R) (p : R -> R) (x : R) := top * p (x / q).

Lemma stretch_at q top p x : 0 < q -> stretch q top p (q * x) = top * p x.
Proof. intros H. unfold stretch. do 2 f_equal. field. lra. Qed.

Lemma stretch_periodic q top p : 0 < q -> periodic 1 p -> periodic q (stretch q top p).
Proof. intros Hq H x. unfold stretch. rewrite <- (H (x / q)). do 2 f_equal. field. lra. Qed.

Lemma stretch_minimal {q top} f p : 0 < q -> 0 < top -> minimal f p <-> Minimal q top (q * f) (stretch q top p).
Proof.
  intros Hq Htop. split.
  - intros (period & origin & sign & sum & mirror). split; [now apply stretch_periodic | ..]; unfold stretch.
    + unfold Rdiv. rewrite Rmult_0_l, origin. ring.
    + intros x. specialize (sign (x / q)). nra.
    + intros x y. rewrite Rdiv_plus_distr. specialize (sum (x / q) (y / q)). nra.
    + intros x. replace ((q * f - x) / q) with (f - x / q) by (field; lra). specialize (mirror (x / q)). nra.
  - intros [period origin sign sum mirror]. repeat split.
    + intros x. generalize (period (q * x)). replace (q * x + q) with (q * (x + 1)) by ring.
      rewrite !stretch_at by assumption. nra.
    + rewrite <- (Rmult_0_r q), stretch_at in origin by assumption. nra.
    + intros x. generalize (sign (q * x)). rewrite stretch_at by assumption. nra.
    + intros x y. generalize (sum (q * x) (q * y)). rewrite <- Rmult_plus_distr_l, !stretch_at by assumption. nra.
    + intros x. generalize (mirror (q * x)). rewrite <- Rmult_minus_distr_l, !stretch_at by assumption. nra.
Qed.

(** ** Pieces *)

(* A line over the open interval (lo, hi), or over the point lo if lo = hi. *)
Record piece := Piece { lo : Z; hi : Z; slope : Z; intercept : Z }.

Definition inside (c : piece) (x : R) := (x = lo c /\ x = hi c) \/ lo c < x < hi c.

Definition height (c : piece) (x : Z) := (slope c * x + intercept c)%Z.

(* The pieces give the function p on one period. *)
Record Describes (q : Z) (ps : list piece) (p : R -> R) : Prop := {
  period_positive : 0 < q;
  repeats : periodic q p;
  on_piece : forall c x, In c ps -> inside c x -> p x = slope c * x + intercept c;
  piece_at : forall x, 0 <= x < q -> exists c, In c ps /\ inside c x }.
Arguments period_positive {q ps p}.
Arguments repeats {q ps p}.
Arguments on_piece {q ps p} _ c x.
Arguments piece_at {q ps p}.

Section Table.
Context (q top : Z).

Definition times (n : Z) (x : Q) : Z := Qfloor (inject_Z n * x).

Definition is_whole (n : Z) (x : Q) := Qeq_bool (inject_Z (times n x)) (inject_Z n * x).

Lemma whole_sound n x : is_whole n x = true -> IZR (times n x) = n * Q2R x.
Proof.
  intros H. apply Qeq_bool_eq, Qeq_eqR in H. rewrite Q2R_mult in H.
  unfold Q2R at 1 2 in H. cbn [Qnum Qden inject_Z] in H. now rewrite Rinv_1, !Rmult_1_r in H.
Qed.

Definition segment (a from b to : Q) :=
  let s := ((times top to - times top from) / (times q b - times q a))%Z in
  Piece (times q a) (times q b) s (times top from - s * times q a).

Fixpoint pieces (rows : list (Q * Q * Q * Q)) : list piece :=
  match rows with
  | (a, _, value, from) :: ((b, to, _, _) :: _) as rest =>
      Piece (times q a) (times q a) 0 (times top value) :: segment a from b to :: pieces rest
  | _ => []
  end.

(* The breakpoints rise to 1, and nothing was rounded in making the pieces. *)
Fixpoint rows_fit (rows : list (Q * Q * Q * Q)) : bool :=
  match rows with
  | (a, _, value, from) :: rest =>
      is_whole q a &&
      match rest with
      | (b, to, _, _) :: _ =>
          is_whole q b && is_whole top value && is_whole top from && is_whole top to && (times q a <? times q b)%Z &&
          (height (segment a from b to) (times q b) =? times top to)%Z && rows_fit rest
      | [] => (times q a =? q)%Z
      end
  | [] => false
  end.

Lemma pieces_sound : 0 < q -> forall rest a l v r, let rows := (a, l, v, r) :: rest in rows_fit rows = true ->
  Q2R a <= 1 /\
  (forall c x, In c (pieces rows) -> inside c (q * x) ->
    Q2R a <= x < 1 /\ top * interpolate rows x = slope c * (q * x) + intercept c) /\
  (forall x, Q2R a <= x < 1 -> exists c, In c (pieces rows) /\ inside c (q * x)).
Proof.
  intros Hq. induction rest as [| [[[b to] v'] r'] rest IH]; intros a l v from rows H.
  - cbn [rows rows_fit] in H. read_tests. rewrite whole_sound in * by assumption.
    split; [nra | split; [easy | intros; nra]].
  - specialize (IH b to v' r'). cbv zeta in IH. set (later := (b, to, v', r') :: rest) in *.
    change (pieces rows) with (Piece (times q a) (times q a) 0 (times top v) :: segment a from b to :: pieces later).
    apply andb_prop in H as [Wa H]. apply andb_prop in H as [H fit]. destruct (IH fit) as (Hb & on & all). clear IH fit.
    unfold segment, height in *. cbn [slope intercept] in H.
    set (s := ((times top to - times top from) / (times q b - times q a))%Z) in *. clearbody s. read_tests.
    repeat match goal with W : is_whole _ _ = true |- _ => apply whole_sound in W end.
    assert (Hab : Q2R a < Q2R b) by nra. split; [lra | split].
    + intros c x Hc Hx.
      change (interpolate rows x) with (if Req_EM_T x (Q2R a) then Q2R v else if Rlt_dec x (Q2R b)
        then Q2R from + (Q2R to - Q2R from) * (x - Q2R a) / (Q2R b - Q2R a) else interpolate later x).
      destruct Hc as [<- | [<- | Hc]]; [unfold inside in Hx; cbn [lo hi slope intercept] in * .. |].
      * assert (x = Q2R a) by (destruct Hx; nra). destruct Req_EM_T; lra.
      * assert (Q2R a < x < Q2R b) by (destruct Hx; nra). destruct Req_EM_T; [| destruct Rlt_dec]; try lra.
        split; [lra |]. rewrite minus_IZR, mult_IZR.
        assert (rise : top * (Q2R to - Q2R from) = s * q * (Q2R b - Q2R a)) by nra.
        transitivity (top * Q2R from + top * (Q2R to - Q2R from) * (x - Q2R a) / (Q2R b - Q2R a)); [field; lra |].
        rewrite rise, Wa. replace (IZR (times top from)) with (top * Q2R from). field. lra.
      * specialize (on c x Hc Hx). destruct Req_EM_T; [| destruct Rlt_dec]; lra.
    + intros x Hx. destruct (Req_dec x (Q2R a)); [| destruct (Rlt_dec x (Q2R b))].
      * eexists. split; [now left |]. left. cbn [lo hi]. nra.
      * eexists. split; [now right; left |]. right. cbn [lo hi]. assert (Q2R a < x) by lra. nra.
      * destruct (all x) as (c & Hc & Hin); [lra |]. exists c. split; [now right; right | assumption].
Qed.

(* The last row must repeat the first, so that no entry of the table goes unused. *)
Definition table_fits (rows : list (Q * Q * Q * Q)) :=
  match rows with
  | (a, l, v, r) :: _ =>
      let '(_, l', v', r') := last rows (a, l, v, r) in
      (0 <? q)%Z && (0 <? top)%Z && Qeq_bool a 0 && rows_fit rows && Qeq_bool l l' && Qeq_bool v v' && Qeq_bool r r'
  | [] => false
  end.

Lemma frac_part_of x (k : Z) : 0 <= x < 1 -> frac_part (x + k) = x.
Proof.
  intros H. unfold frac_part, Int_part. rewrite <- (tech_up (x + k) (k + 1)); rewrite ?minus_IZR, plus_IZR; lra.
Qed.

Theorem table_sound rows : table_fits rows = true ->
  0 < q /\ 0 < top /\ Describes q (pieces rows) (stretch q top (function_of rows)).
Proof.
  destruct rows as [| [[[a l] v] r] rest]; [easy |]. unfold table_fits. destruct last as [[[? l'] v'] r'].
  intros H. read_tests. assert (Hq : 0 < q) by assumption.
  assert (Ha : Q2R a = 0) by (rewrite <- RMicromega.Q2R_0; now apply Qeq_eqR, Qeq_bool_eq).
  destruct (pieces_sound Hq rest a l v r) as (_ & on & all); [assumption |]. rewrite Ha in *.
  assert (undo : forall x, x = q * (x / q)) by (intros; field; lra).
  repeat split; try assumption.
  - apply stretch_periodic; [assumption |]. intros x. unfold function_of. f_equal.
    rewrite <- (frac_part_of (frac_part x) (Int_part x + 1)) by (destruct (base_fp x); lra).
    f_equal. rewrite plus_IZR. unfold frac_part. ring.
  - intros c x Hc Hx. rewrite (undo x) in Hx. destruct (on c _ Hc Hx) as [range E]. rewrite <- undo in E.
    unfold stretch, function_of. now rewrite <- (Rplus_0_r (x / q)), frac_part_of.
  - intros x Hx. rewrite (undo x). apply all. specialize (undo x). nra.
Qed.

End Table.

(** ** Reading limits and lines off the pieces *)

Section Reading.
Context (q : Z) (ps : list piece).

(* The direction d leads from x into c. *)
Definition leads_into (x d : Z) (c : piece) :=
  ((lo c <? x) && (x <? hi c) || (x =? lo c) && (x =? hi c) && (d =? 0) ||
   (lo c <? hi c) && ((x =? lo c) && (0 <? d) || (x =? hi c) && (d <? 0)))%Z.

(* The limit of the function at x from the direction d, or its value if d = 0. *)
Definition limit_at (x d : Z) : Z :=
  let y := (if d <? 0 then (x - 1) mod q + 1 else x mod q)%Z in
  match find (leads_into y d) ps with Some c => height c y | None => 0%Z end.

Definition line_over (a b : Z) := find (fun c => (lo c <=? a) && (b <=? hi c))%Z ps.

Context {p : R -> R} (Hp : Describes q ps p).

(* The piece is that of the point half a unit away. *)
Lemma leads_somewhere x d :
  (if d <? 0 then 0 < x <= q else 0 <= x < q)%Z -> exists c, In c ps /\ leads_into x d c = true.
Proof.
  intros Hx. set (n := (2 * x + Z.sgn d)%Z).
  assert (Hn : (0 <= n < 2 * q)%Z) by (destruct (Z.ltb_spec d 0); lia).
  destruct Hn as [low%IZR_le high%IZR_lt]. rewrite mult_IZR in high.
  destruct (piece_at Hp (n / 2)) as (c & Hc & Hin); [lra |]. exists c. split; [assumption |].
  assert ((n = 2 * lo c /\ n = 2 * hi c) \/ 2 * lo c < n < 2 * hi c)%Z.
  { destruct Hin; [left; split; apply eq_IZR | right; split; apply lt_IZR]; rewrite mult_IZR; lra. }
  unfold leads_into. repeat rewrite ?orb_true_iff, ?andb_true_iff. rewrite !Z.ltb_lt, !Z.eqb_eq. lia.
Qed.

Lemma limit_at_sound (x d : Z) : limit p x d (limit_at x d).
Proof.
  unfold limit_at. set (y := (if d <? 0 then _ else _)%Z). pose proof (lt_IZR _ _ (period_positive Hp)) as Hq.
  apply (limit_congruent x y (repeats Hp)).
  { exists ((if d <? 0 then x - 1 else x) / q)%Z. rewrite <- mult_IZR, <- plus_IZR. f_equal.
    unfold y. destruct (d <? 0)%Z; rewrite Z.mod_eq; lia. }
  destruct (find _ ps) as [c |] eqn:found.
  - apply find_some in found as [Hc H]. unfold height. rewrite plus_IZR, mult_IZR.
    assert (cases : enters (lo c) (hi c) y d \/ (inside c y /\ IZR d = 0))
      by (unfold leads_into, enters, inside in *; read_tests; lra).
    destruct cases as [Hy | [Hy ->]].
    + apply (limit_of_line (lo c) (hi c)); [| assumption]. intros z Hz. apply (on_piece Hp); [assumption | now right].
    + rewrite <- (on_piece Hp c y Hc Hy). apply limit_in_place.
  - destruct (leads_somewhere y d) as (c & Hc & H); [| now rewrite (find_none _ _ found c Hc) in H].
    generalize (Z.mod_pos_bound x q Hq) (Z.mod_pos_bound (x - 1) q Hq). unfold y. destruct (d <? 0)%Z; lia.
Qed.

Lemma value_at_sound (x : Z) : p x = limit_at x 0.
Proof. exact (limit_unique (limit_in_place p x) (limit_at_sound x 0)). Qed.

Lemma line_over_sound {a b c} : line_over a b = Some c -> forall x, a < x < b -> p x = slope c * x + intercept c.
Proof. intros [Hc H]%find_some x Hx. read_tests. apply (on_piece Hp); [assumption | right; lra]. Qed.

End Reading.
