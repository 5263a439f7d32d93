(** * The checker, and its soundness

    Each theorem takes a table, a certificate and one boolean test, and concludes a verdict about the function of the
    table. A certificate begins with the factors q and top by which the two axes are stretched. *)

From Cgf Require Export Minimality Violations Midpoints System.

Definition minimal_check q top f rows :=
  table_fits q top rows && is_whole q f && minimality_test q top (times q f) (pieces q top rows).

Lemma minimal_by_check {q top f rows} : minimal_check q top f rows = true -> minimal (Q2R f) (function_of rows).
Proof.
  intros [[(Hq & Htop & Hp)%table_sound whole%whole_sound]%andb_prop test]%andb_prop.
  apply (stretch_minimal _ _ Hq Htop). rewrite <- whole. exact (minimality_sound _ _ _ _ Hp test).
Qed.

Definition extreme_check q top steps sys f rows :=
  let ps := pieces q top rows in
  minimal_check q top f rows && system_test q top (times q f) ps (replay q top (times q f) ps steps) sys.

Theorem extreme_by_check q top steps unknowns runs corners inverse f rows :
  extreme_check q top steps (System unknowns runs corners inverse) f rows = true -> extreme (Q2R f) (function_of rows).
Proof.
  intros [H test]%andb_prop. split; [exact (minimal_by_check H) |]. intros a b Ha Hb mean x.
  apply andb_prop in H as [[(Hq & Htop & Hp)%table_sound whole%whole_sound]%andb_prop _].
  apply (stretch_minimal _ _ Hq Htop) in Ha, Hb. rewrite <- whole in Ha, Hb.
  assert (Hg := half_difference (stretch q top (function_of rows)) _ _ Ha Hb
    ltac:(intros y; unfold stretch; specialize (mean (y / q)); nra)).
  generalize (system_sound _ _ _ _ _ _ Hp Hg (replay_sound _ _ _ _ Hp Hg steps) test (q * x)).
  rewrite !stretch_at by assumption. nra.
Qed.

(* The tables a and b are those of two minimal functions with the mean of the given one. They differ at x. *)
Definition not_extreme_check q top a b x u f rows :=
  let pa := pieces q top a in
  let pb := pieces q top b in
  table_fits q top rows && mean_test (pieces q top rows) pa pb && difference_test q pa pb x u &&
  minimal_check q top f a && minimal_check q top f b.

Theorem not_extreme_by_check q top a b x u f rows : not_extreme_check q top a b x u f rows = true ->
  minimal (Q2R f) (function_of rows) /\ ~ extreme (Q2R f) (function_of rows).
Proof.
  intros [[[[(Hq & Htop & Hp)%table_sound means]%andb_prop differ]%andb_prop A]%andb_prop B]%andb_prop.
  pose proof (minimal_by_check A) as Ma. pose proof (minimal_by_check B) as Mb.
  apply andb_prop in A as [[(_ & _ & Ha)%table_sound _]%andb_prop _].
  apply andb_prop in B as [[(_ & _ & Hb)%table_sound _]%andb_prop _].
  assert (mean : forall y, 2 * function_of rows y = function_of a y + function_of b y).
  { intros y. generalize (mean_sound _ _ _ _ Hp Ha Hb means (q * y)). rewrite !stretch_at by assumption. nra. }
  split; [exact (mean_minimal _ _ _ _ Ma Mb mean) |]. intros [_ unique].
  apply (difference_sound _ _ _ Ha Hb x u differ). intros y. unfold stretch. now rewrite (unique _ _ Ma Mb mean).
Qed.

Definition violation_check q top w rows := table_fits q top rows && violation_test q top (pieces q top rows) w.

Theorem never_minimal_by_check q top w rows :
  violation_check q top w rows = true -> forall f, ~ minimal f (function_of rows).
Proof.
  intros [(Hq & Htop & Hp)%table_sound test]%andb_prop f H%(stretch_minimal _ _ Hq Htop).
  exact (violation_sound _ _ _ Hp w _ Htop test H).
Qed.

Definition asymmetry_check q top x u f rows :=
  table_fits q top rows && is_whole q f && asymmetry_test q top (pieces q top rows) (times q f) x u.

Theorem asymmetric_by_check q top x u f rows :
  asymmetry_check q top x u f rows = true -> ~ minimal (Q2R f) (function_of rows).
Proof.
  intros [[(Hq & Htop & Hp)%table_sound whole%whole_sound]%andb_prop test]%andb_prop H%(stretch_minimal _ _ Hq Htop).
  rewrite <- whole in H. exact (asymmetry_sound _ _ _ Hp _ x u test H).
Qed.
