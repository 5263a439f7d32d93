(** * A test of minimality

    On the polygon where x, y and z stay within three pieces and have the sum t, the sum of the three values is affine.
    Its least value at a vertex is found by duality: subtract m (x + y + z - t), where m is one of the three slopes, and
    take each term at the better end of its piece. An open piece gives limits there, so jumps need no special case. *)

From Cgf Require Export Pieces.

(** ** A search tree, to find the pieces that meet a range *)

Inductive tree := Leaf (ps : list piece) | Node (middle : Z) (below above : tree).

Fixpoint index (depth : nat) (ps : list piece) : tree :=
  match depth, skipn (Nat.div2 (length ps)) ps with
  | S n, c :: _ =>
      Node (lo c) (index n (filter (fun b => lo b <? lo c)%Z ps)) (index n (filter (fun b => lo c <=? hi b)%Z ps))
  | _, _ => Leaf ps
  end.

Fixpoint all_meeting (test : piece -> bool) (a b : Z) (t : tree) : bool :=
  match t with
  | Leaf ps => forallb test ps
  | Node m below above =>
      (if (a <? m)%Z then all_meeting test a b below else true) &&
      (if (m <=? b)%Z then all_meeting test a b above else true)
  end.

Lemma inside_closure {c x} : inside c x -> lo c <= x <= hi c.
Proof. unfold inside. lra. Qed.

Lemma all_meeting_sound test (a b : Z) c x : inside c x -> a <= x <= b ->
  forall depth ps, In c ps -> all_meeting test a b (index depth ps) = true -> test c = true.
Proof.
  intros Hin Hx. induction depth as [| n IH]; intros ps Hc; simpl; [intros H; exact (all_in H Hc) |].
  destruct skipn as [| m _]; simpl; intros H; [exact (all_in H Hc) |].
  apply andb_prop in H as [below above]. apply inside_closure in Hin. destruct (Rlt_le_dec x (lo m)).
  - rewrite (proj2 (Z.ltb_lt _ _)) in below by (apply lt_IZR; lra).
    eapply IH, below. apply filter_In. split; [assumption | apply Z.ltb_lt, lt_IZR; lra].
  - rewrite (proj2 (Z.leb_le _ _)) in above by (apply le_IZR; lra).
    eapply IH, above. apply filter_In. split; [assumption | apply Z.leb_le, le_IZR; lra].
Qed.

Section Test.
Context (q top f : Z) (ps : list piece).

(** ** One face *)

(* The least value of the line of c, less m x. *)
Definition least (m : Z) (c : piece) :=
  let s := (slope c - m)%Z in ((if 0 <=? s then lo c else hi c) * s + intercept c)%Z.

Lemma least_sound (m : Z) {c x} : inside c x -> least m c + m * x <= slope c * x + intercept c.
Proof.
  intros H%inside_closure. unfold least. destruct (0 <=? _)%Z eqn:E; read_tests;
  rewrite plus_IZR, mult_IZR, minus_IZR; nra.
Qed.

(* A face that is empty passes. *)
Definition face_test (t : Z) (a b c : piece) :=
  let low := (lo a + lo b + lo c)%Z in
  let high := (hi a + hi b + hi c)%Z in
  let bound m := (top <=? t * m + least m a + least m b + least m c)%Z in
  if ((low <? t) && (t <? high) || (low =? t) && (high =? t))%Z
  then if bound (slope a) then true else if bound (slope b) then true else bound (slope c)
  else true.

Lemma face_sound (t : Z) a b c x y z :
  face_test t a b c = true -> inside a x -> inside b y -> inside c z -> x + y + z = t ->
  top <= (slope a * x + intercept a) + (slope b * y + intercept b) + (slope c * z + intercept c).
Proof.
  intros H Hx Hy Hz E. unfold face_test in H. cbv zeta in H.
  assert (exists m, top <=? t * m + least m a + least m b + least m c = true)%Z as [m Hm].
  { replace (_ || _) with true in H; [do 2 (destruct (top <=? _)%Z eqn:? in H; [eauto |]); eauto |].
    symmetry. rewrite orb_true_iff, !andb_true_iff, !Z.ltb_lt, !Z.eqb_eq.
    destruct Hx, Hy, Hz; [right; split; apply eq_IZR | left; split; apply lt_IZR ..]; rewrite !plus_IZR; lra. }
  clear H. read_tests. rewrite <- E in Hm. generalize (least_sound m Hx) (least_sound m Hy) (least_sound m Hz). lra.
Qed.

(** ** All faces with 0 <= x <= y <= z < q *)

Definition subadditivity_test :=
  let pieces := index (Nat.log2 (length ps) - 1) ps in
  forallb (fun t => forallb (fun a => forallb (fun b =>
    if (lo a <=? hi b)%Z then
      let from := Z.max (lo b) (t - hi a - hi b) in
      let to := (t - lo a - lo b)%Z in
      if (from <=? to)%Z then all_meeting (face_test t a b) from to pieces else true
    else true) ps) ps) [f; f + q; f + 2 * q]%Z.

(** ** Symmetry, and the whole test *)

(* The reflection x |-> f - x maps the piece a onto b, and their values add up to top. *)
Definition mirrors (a b : piece) :=
  let t := (lo a + hi b)%Z in
  if (hi a + lo b =? t)%Z then
    if (slope a =? slope b)%Z
    then congruent_test q t f && (slope a * t + intercept a + intercept b =? top)%Z else false
  else false.

Definition minimality_test :=
  ((0 <=? f) && (f <? q) && (limit_at q ps 0 0 =? 0))%Z &&
  forallb (fun c => 0 <=? least 0 c)%Z ps && forallb (fun a => existsb (mirrors a) ps) ps && subadditivity_test.

(** ** Soundness *)

Context {p : R -> R} (Hp : Describes q ps p).

Lemma sorted_triples x y z : subadditivity_test = true -> 0 <= f < q ->
  0 <= x -> x <= y -> y <= z -> z < q -> congruent q (x + y + z) f -> top <= p x + p y + p z.
Proof.
  intros H Hf H0 Hxy Hyz Hq [k E].
  destruct (piece_at Hp x) as (a & Ha & Hx), (piece_at Hp y) as (b & Hb & Hy); try lra.
  destruct (piece_at Hp z) as (c & Hc & Hz); [lra |].
  rewrite (on_piece Hp a x), (on_piece Hp b y), (on_piece Hp c z) by assumption.
  assert (Ht : In (f + k * q)%Z [f; f + q; f + 2 * q]%Z).
  { assert (-1 < k < 3)%Z by (split; apply lt_IZR; nra).
    assert (k = 0 \/ k = 1 \/ k = 2)%Z as [-> | [-> | ->]] by lia; cbn [In]; lia. }
  rewrite <- mult_IZR, <- plus_IZR in E. set (t := (f + k * q)%Z) in *. clearbody t.
  pose proof (all_in (all_in (all_in H Ht) Ha) Hb) as test. cbv beta zeta in test.
  pose proof (inside_closure Hx). pose proof (inside_closure Hy).
  assert (range : Z.max (lo b) (t - hi a - hi b) <= z <= (t - lo a - lo b)%Z).
  { apply Z.max_case; rewrite !minus_IZR; lra. }
  rewrite !(proj2 (Z.leb_le _ _)) in test by (apply le_IZR; lra).
  apply (face_sound t); try assumption. exact (all_meeting_sound _ _ _ c z Hz range _ _ Hc test).
Qed.

Lemma all_triples x y z : subadditivity_test = true -> 0 <= f < q ->
  congruent q (x + y + z) f -> top <= p x + p y + p z.
Proof.
  intros H Hf [k E]. pose proof (period_positive Hp) as Hq.
  destruct (reduce q x Hq) as (u & Hu & Cu), (reduce q y Hq) as (v & Hv & Cv), (reduce q z Hq) as (w & Hw & Cw).
  rewrite (periodic_congruent x u (repeats Hp)), (periodic_congruent y v (repeats Hp)),
    (periodic_congruent z w (repeats Hp)) by assumption.
  destruct Cu as [i Eu], Cv as [j Ev], Cw as [l Ew].
  assert (sorted : forall a b c, 0 <= a -> a <= b -> b <= c -> c < q ->
    a + b + c = u + v + w -> top <= p a + p b + p c).
  { intros. apply sorted_triples; try assumption. exists (k - i - j - l)%Z. rewrite !minus_IZR. lra. }
  destruct (Rle_lt_dec u v), (Rle_lt_dec v w), (Rle_lt_dec u w);
    [ generalize (sorted u v w) | | generalize (sorted u w v) | generalize (sorted w u v)
    | generalize (sorted v u w) | generalize (sorted v w u) | | generalize (sorted w v u) ]; lra.
Qed.

Lemma mirrors_sound x : forallb (fun a => existsb (mirrors a) ps) ps = true -> p x + p (f - x) = top.
Proof.
  intros H. destruct (reduce q x (period_positive Hp)) as (u & Hu & C), (piece_at Hp u Hu) as (a & Ha & Hin).
  destruct (one_in (all_in H Ha)) as (b & Hb & test). clear H. unfold mirrors in test. cbv zeta in test.
  destruct (hi a + lo b =? _)%Z eqn:ends; [| easy]. destruct (slope a =? slope b)%Z eqn:slopes; [| easy].
  apply andb_prop in test as [[k E]%congruent_sound sum]. rewrite plus_IZR in E. read_tests.
  rewrite (periodic_congruent x u (repeats Hp) C), (periodic_congruent (f - x) (lo a + hi b - u) (repeats Hp)).
  - rewrite (on_piece Hp a u), (on_piece Hp b), <- slopes; try assumption; unfold inside in *; lra.
  - destruct C as [i ->]. exists (- k - i)%Z. rewrite minus_IZR, opp_IZR. lra.
Qed.

Theorem minimality_sound : minimality_test = true -> Minimal q top f p.
Proof.
  unfold minimality_test. intros [[[H signs]%andb_prop mirror]%andb_prop faces]%andb_prop. read_tests. split.
  - exact (repeats Hp).
  - now rewrite (value_at_sound q ps Hp 0).
  - intros x. destruct (reduce q x (period_positive Hp)) as (u & Hu & C), (piece_at Hp u Hu) as (c & Hc & Hin).
    rewrite (periodic_congruent x u (repeats Hp) C), (on_piece Hp c u Hc Hin).
    pose proof (all_in signs Hc) as sign. cbv beta in sign. read_tests. generalize (least_sound 0 Hin). lra.
  - intros x y. pose proof (mirrors_sound (x + y) mirror).
    enough (top <= p x + p y + p (f - (x + y))) by lra. apply all_triples; [easy .. |]. exists 0%Z. lra.
  - intros x. now apply mirrors_sound.
Qed.

End Test.
