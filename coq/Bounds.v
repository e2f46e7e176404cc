(** * The lower bound for a whole program *)

Require Import List Bool NArith ZArith Lia Btauto.
From Fewadds Require Import Definitions Vectors Built FixedBasis FreeBasis Elimination Transposition.
Import ListNotations.

(** ** One leg *)

(** What it costs to build the [targets] from [n] generators, or 0 if the search does not show that
    so many [helpers] are needed. *)
Definition searched_bound (model : basis) (n : nat) (targets : list N) (helpers : nat) : nat :=
  match model with
  | Fixed =>
      if needs_fixed helpers (0%N :: axes n) [] (distinct targets)
      then least_additions n (targets ++ 0%N :: axes n) helpers else 0
  | Free =>
      if match helpers with
         | O => true
         | _ => (fun known => (helpers <=? 3) && spans n (anchors known) && needs_free helpers known)
                  (table_of (distinct targets))
         end
      then least_additions n (distinct targets ++ [0%N]) helpers else 0
  end.

Definition may_generate (model : basis) (n : nat) (generators : list N) : Prop :=
  length generators <= n /\ (model = Fixed -> generators = axes n).

Lemma axes_may_generate model n : may_generate model n (axes n).
Proof. split; auto. now rewrite axes_length. Qed.

Lemma searched_bound_sound model n targets helpers generators count values :
  may_generate model n generators -> built generators count values -> incl targets values ->
  searched_bound model n targets helpers <= count.
Proof.
  intros [few are_axes] so_far within. pose proof (built_holds _ _ _ so_far) as start.
  assert (each_once : incl (distinct targets) values) by (intros x held%nodup_In; auto).
  destruct model; unfold searched_bound.
  - destruct (needs_fixed _ _ _ _) eqn:search; [|lia]. rewrite <- are_axes in * by easy.
    apply (least_additions_sound _ _ _ _ _ _ so_far few); auto using incl_app.
    apply (needs_fixed_sound _ _ _ so_far _ _ _ _ _ search); auto; [easy|].
    intros x. unfold distinct. rewrite in_app_iff, nodup_In. tauto.
  - destruct (match helpers with O => true | _ => _ end) eqn:search; [|lia].
    assert (all_held : incl (distinct targets ++ [0%N]) values) by (intros x; rewrite in_app_iff; intros [|[<-|[]]]; auto with datatypes).
    apply (least_additions_sound _ _ _ _ _ _ so_far few); auto. destruct helpers; [easy|].
    apply andb_prop in search as [[small%Nat.leb_le span%anchors_sound]%andb_prop search].
    destruct (table_of_sound (distinct targets)) as [respected listed]. rewrite <- listed in *.
    now apply (needs_free_sound _ _ _ n so_far).
Qed.

(** Why a leg needs so many helpers. *)
Inductive argument := BySearch (helpers : nat) | ByElimination (helpers : nat) (proof : elimination).

Definition leg_bound (model : basis) (n : nat) (targets : list N) (why : argument) : nat :=
  match why with
  | BySearch helpers => searched_bound model n targets helpers
  | ByElimination helpers proof =>
      (fun known => if spans n known && eliminates helpers proof known
                    then least_additions n known helpers else 0)
        (targets ++ 0%N :: match model with Fixed => axes n | Free => [] end)
  end.

Lemma leg_bound_sound model n targets why generators count values :
  may_generate model n generators -> built generators count values -> incl targets values ->
  leg_bound model n targets why <= count.
Proof.
  intros fits so_far within. destruct why as [|helpers proof]; [eapply searched_bound_sound; eauto|].
  destruct fits as [few are_axes]. pose proof (built_holds _ _ _ so_far) as start. cbn [leg_bound].
  set (known := targets ++ _). destruct (_ && _) eqn:checked; [|lia].
  assert (all_held : incl known values).
  { apply incl_app; auto. destruct model; [now rewrite <- are_axes|]. intros v [<-|[]]. auto with datatypes. }
  apply (least_additions_sound _ _ _ _ _ _ so_far few); eauto using eliminates_sound.
Qed.

(** ** U and V *)

Definition bound_before (model : basis) (n : nat) (l : leg) (why : argument) : nat :=
  leg_bound model n (run_before vectors l (axes n)) why.

Lemma bound_before_sound model n ours rival why :
  (forall a, length a = n -> run_before bits ours a = run_before bits rival a) ->
  allows model rival n outputs = true -> bound_before model n ours why <= added (lines (core rival)).
Proof.
  intros same allowed. unfold bound_before.
  rewrite (same_on_vectors ours rival) by now rewrite axes_length.
  destruct (circuit_builds (core rival) (run_change vectors rival (axes n))) as (values & so_far & within).
  eapply leg_bound_sound; eauto. unfold allows, run_change in *.
  destruct (change rival), model; try apply axes_may_generate; [easy|].
  split; [|easy]. unfold run_circuit. rewrite map_length. now apply Nat.leb_le.
Qed.

(** ** W *)

Definition generators_after (l : leg) (m : nat) : list N :=
  match change l with
  | Some c => transposed c (length (outputs (core l))) (axes m)
  | None => axes m
  end.

(** For each product, the outputs that it goes to. *)
Definition rows_after (l : leg) (rank m : nat) : list N :=
  transposed (core l) rank (generators_after l m).

Lemma weighted_rows l m xs :
  weighted xs (rows_after l (length xs) m) = weighted (run_after bits l xs) (axes m).
Proof.
  unfold rows_after, generators_after, run_after, run_change. rewrite weighted_transposed.
  destruct (change l); auto. rewrite <- (weighted_transposed c). unfold run_circuit.
  now rewrite map_length.
Qed.

Definition bound_of_rows (model : basis) (m : nat) (rows : list N) (why : argument) : nat :=
  leg_bound model m rows why + nonzero rows - m.

Lemma bound_of_rows_sound model rank m l why :
  allows model l m (fun _ => outputs (core l)) = true ->
  bound_of_rows model m (rows_after l rank m) why <= added (lines (core l)).
Proof.
  intros allowed. assert (fits : may_generate model m (generators_after l m)).
  { unfold allows, generators_after in *.
    destruct (change l), model; try apply axes_may_generate; [easy|].
    split; [|easy]. rewrite transposed_length. now apply Nat.leb_le. }
  destruct (transposed_affordable (core l) rank (generators_after l m))
    as (count & values & so_far & within & _ & cost).
  pose proof (leg_bound_sound _ _ _ why _ _ _ fits so_far within).
  unfold bound_of_rows, rows_after. destruct fits. lia.
Qed.

(** ** Independent products leave W no choice *)

Fixpoint packed (xs : list bool) : N :=
  match xs with
  | [] => 0%N
  | x :: rest => if x then N.succ_double (packed rest) else N.double (packed rest)
  end.

Fixpoint combination (v : N) (rows : list N) : N :=
  match rows with [] => 0%N | row :: rest => if_set (N.odd v) row (+) combination (N.div2 v) rest end.

Lemma combination_zero rows : combination 0 rows = 0%N.
Proof. induction rows; auto. Qed.

Lemma combination_sum rows : forall v w,
  combination (v (+) w) rows = combination v rows (+) combination w rows.
Proof.
  induction rows as [|row rows IH]; intros; auto. cbn [combination].
  rewrite !N.div2_spec, N.shiftr_lxor, IH, <- !N.bit0_odd, N.lxor_spec.
  destruct (N.testbit v 0), (N.testbit w 0); cbn [if_set xorb]; by_bits.
Qed.

Lemma combination_packed xs : forall rows, combination (packed xs) rows = weighted xs rows.
Proof.
  induction xs as [|x xs IH]; [apply combination_zero|]. intros [|row rows]; auto.
  cbn [packed combination weighted]. rewrite <- IH. now destruct x, (packed xs).
Qed.

Lemma combination_axis i : forall rows, combination (axis i) rows = nth i rows 0%N.
Proof.
  induction i as [|i IH]; intros [|row rows]; auto; cbn [combination nth].
  - cbn. now rewrite combination_zero, N.lxor_0_r.
  - rewrite <- IH. unfold axis. rewrite Nat2N.inj_succ, N.pow_succ_r'.
    now destruct (2 ^ N.of_nat i)%N.
Qed.

Definition units (n : nat) : list (list bool) :=
  map (fun i => map (Nat.eqb i) (seq 0 n)) (seq 0 n).

Lemma units_length n a : In a (units n) -> length a = n.
Proof. intros (i & <- & _)%in_map_iff. now rewrite map_length, seq_length. Qed.

(** For each a_i·b_j, the products that hold it. *)
Definition monomials (g : goal) (u v : leg) : list N :=
  map (fun '(lefts, rights) => packed (multiply bits lefts rights))
      (list_prod (map (run_before bits u) (units (size_a g)))
                 (map (run_before bits v) (units (size_b g)))).

Lemma rows_are_settled g u v w w' rank :
  rank = multiplications (Bilinear u v w) -> spans rank (monomials g u v) = true ->
  (forall a b, length a = size_a g -> length b = size_b g ->
               run bits (Bilinear u v w) a b = run bits (Bilinear u v w') a b) ->
  forall m, rows_after w rank m = rows_after w' rank m.
Proof.
  intros is_rank span%spans_sound same m.
  apply (nth_ext _ _ 0%N 0%N); unfold rows_after at 1; rewrite transposed_length.
  { symmetry. apply transposed_length. }
  intros i small. rewrite <- !combination_axis. pattern (axis i). apply span; auto.
  - split; [now rewrite !combination_zero|]. intros x y. rewrite !combination_sum. congruence.
  - intros ? ([] & <- & [(a & <- & has_a)%in_map_iff (b & <- & has_b)%in_map_iff]%in_prod_iff)%in_map_iff.
    replace rank with (length (multiply bits (run_before bits u a) (run_before bits v b))).
    + rewrite !combination_packed, !weighted_rows. f_equal. apply same; now apply units_length.
    + subst rank. unfold multiply, run_before, run_circuit. simpl.
      now rewrite map_length, !combine_length, !map_length.
Qed.

(** ** The whole program *)

(** The argument for each leg. [None] leaves a leg out. *)
Record effort := Effort { for_u : option argument; for_v : option argument; for_w : option argument }.

Definition if_wanted (why : option argument) (bound : argument -> nat) : nat :=
  match why with Some given => bound given | None => 0 end.

Definition bound_after (g : goal) (model : basis) (u v w : leg) (why : argument) : nat :=
  (fun rank m =>
     if spans rank (monomials g u v) then bound_of_rows model m (rows_after w rank m) why else 0)
    (multiplications (Bilinear u v w)) (length (sums g)).

Definition lower_bound (g : goal) (model : basis) (p : program) (e : effort) : nat :=
  match p with
  | Linear u => if_wanted (for_u e) (bound_before model (size_a g) u)
  | Bilinear u v w =>
      if_wanted (for_u e) (bound_before model (size_a g) u)
      + if_wanted (for_v e) (bound_before model (size_b g) v)
      + if_wanted (for_w e) (bound_after g model u v w)
  end.

Lemma if_wanted_below why bound limit :
  (forall given, bound given <= limit) -> if_wanted why bound <= limit.
Proof. destruct why; simpl; auto with arith. Qed.

Lemma same_linear g u u' : computes_mod_two g (Linear u) -> computes_mod_two g (Linear u') ->
  forall a, length a = size_a g -> run_before bits u a = run_before bits u' a.
Proof.
  intros ours theirs a has_a. pose proof (repeat_length false (size_b g)) as has_b.
  exact (eq_trans (ours a _ has_a has_b) (eq_sym (theirs a _ has_a has_b))).
Qed.

Theorem lower_bound_holds g ps model p e least :
  is_program_for g ps model p -> (least <=? lower_bound g model p e) = true ->
  forall rival, is_program_for g ps model rival -> least <= additions rival.
Proof.
  intros (ours & our_products & _) enough%Nat.leb_le rival (theirs & their_products & allowed).
  apply (Nat.le_trans _ _ _ enough). clear enough. unfold additions.
  destruct ps, p as [u|u v w], rival as [u'|u' v' w']; try contradiction; simpl in allowed |- *.
  { apply if_wanted_below. intros. apply bound_before_sound; auto. now apply same_linear. }
  apply andb_prop in allowed as [[in_u in_v]%andb_prop in_w].
  pose proof (same_linear _ _ _ (proj1 our_products) (proj1 their_products)) as same_u.
  pose proof (same_linear _ _ _ (proj2 our_products) (proj2 their_products)) as same_v.
  rewrite !filter_app, !app_length, Nat.add_assoc.
  repeat apply Nat.add_le_mono; apply if_wanted_below; intros why;
    try now apply bound_before_sound.
  unfold bound_after. destruct (spans _ _) eqn:independent; [|lia].
  rewrite (rows_are_settled g u v w w'); auto; [now apply bound_of_rows_sound|].
  intros a b has_a has_b. rewrite ours, <- theirs by easy. simpl. now rewrite same_u, same_v.
Qed.
