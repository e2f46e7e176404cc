(** * Exhaustion in a free basis

    Give each known value a second vector, its defect, so that x + y = z among the values implies
    the same of their defects, and so that values which span have the defect 0. In a whole program
    every defect is then 0. So while one is not, there is a further helper. If there are at most
    two more, one of them is a sum of two known values, or else the defects would extend to both. *)

Require Import List Bool NArith ZArith Lia Btauto FinFun.
From Fewadds Require Import Vectors Built.
Import ListNotations.

(** Values with their defects. *)
Definition table := list (N * N).

Definition keys (known : table) : list N := map fst known.

(** A linear map that takes [e] to 0. *)
Definition kill (e : N) : N -> N :=
  match e with
  | 0%N => fun d => d
  | _ => (fun top d => if N.testbit d top then d (+) e else d) (N.log2 e)
  end.

Fixpoint kill_all (es : list N) : N -> N :=
  match es with
  | [] => fun d => d
  | e :: rest => (fun earlier => (fun next d => next (earlier d)) (kill (earlier e))) (kill_all rest)
  end.

(** For each way to write [x] as a sum, how far that is from giving it the [defect]. *)
Definition conflicts (x defect : N) (known : table) : list N :=
  flat_map (fun '(y, of_y) =>
              (fun z => map (fun entry => of_y (+) snd entry (+) defect)
                            (filter (fun entry => fst entry =? z)%N known)) (x (+) y))
           known.

Definition project (f : N -> N) (known : table) : table := map (fun '(x, d) => (x, f d)) known.

Definition insert (x defect : N) (known : table) : table :=
  project (kill_all (conflicts x defect known)) ((x, defect) :: known).

(** Any defect is sound. One that is new loses nothing. *)
Definition fresh (known : table) : N := axis (length known).

Definition has_defect (known : table) : bool := existsb (fun entry => negb (snd entry =? 0)%N) known.

Fixpoint needs_free (helpers : nat) (known : table) : bool :=
  match helpers with
  | O => true
  | S O => has_defect known
  | S fewer =>
      has_defect known &&
      (fun held defect =>
         forallb (fun x => if has held x then true else needs_free fewer (insert x defect known))
                 (pair_sums held)) (keys known) (fresh known)
  end.

Fixpoint table_of (targets : list N) : table :=
  match targets with
  | [] => [(0, 0)%N]
  | t :: rest =>
      (fun known => insert t (if reduce (echelon rest) t =? 0 then fresh known else 0)%N known)
        (table_of rest)
  end.

Definition anchors (known : table) : list N := keys (filter (fun entry => snd entry =? 0)%N known).

(** ** Tables that respect their triples *)

Definition respects (known : table) : Prop :=
  In (0, 0)%N known /\
  forall x d y e f, In (x, d) known -> In (y, e) known -> In (x (+) y, f) known -> f = d (+) e.

Definition anchored (n : nat) (known : table) : Prop :=
  exists vs, spanning n vs /\ forall v, In v vs -> In (v, 0%N) known.

Definition linear (f : N -> N) : Prop := forall d e, f (d (+) e) = f d (+) f e.

Lemma linear_zero f : linear f -> f 0%N = 0%N.
Proof. intros adds. rewrite (adds 0%N 0%N : f 0%N = _). apply N.lxor_nilpotent. Qed.

Lemma kill_sound e : linear (kill e) /\ kill e e = 0%N.
Proof.
  destruct e as [|p]; [easy|]. unfold kill, linear. split.
  - intros d e. rewrite N.lxor_spec. destruct (N.testbit d _), (N.testbit e _); cbn [xorb]; by_bits.
  - now rewrite N.bit_log2, N.lxor_nilpotent.
Qed.

Lemma kill_all_sound es : linear (kill_all es) /\ forall e, In e es -> kill_all es e = 0%N.
Proof.
  induction es as [|e es [adds kills]]; [easy|]. simpl.
  destruct (kill_sound (kill_all es e)) as [also_adds also_kills]. split.
  - intros x y. now rewrite adds.
  - intros x [<-|held]; auto. rewrite (kills x); auto using linear_zero.
Qed.

Lemma in_project f known x d : In (x, d) (project f known) <-> exists e, In (x, e) known /\ d = f e.
Proof.
  unfold project. rewrite in_map_iff. split.
  - intros ([y e] & [= -> <-] & held). eauto.
  - intros (e & held & ->). now exists (x, e).
Qed.

Lemma project_keeps_zero f known x : linear f -> In (x, 0%N) known -> In (x, 0%N) (project f known).
Proof. intros. apply in_project. exists 0%N. now rewrite linear_zero. Qed.

Lemma respects_once known x d e : respects known -> In (x, d) known -> In (x, e) known -> d = e.
Proof. intros [has_zero triples] has_d has_e. exact (triples 0%N 0%N x e d has_zero has_e has_d). Qed.

Lemma respects_more known x defect : respects known ->
  (forall y d z e, In (y, d) known -> In (z, e) known -> x = y (+) z -> defect = d (+) e) ->
  respects ((x, defect) :: known).
Proof.
  intros was agrees. pose proof was as [has_zero triples]. split; [now right|].
  assert (of_zero : forall d, In (0%N, d) ((x, defect) :: known) -> d = 0%N).
  { intros d [[= is_zero <-]|held]; [now apply (agrees 0 0 0 0)%N|eauto using respects_once]. }
  assert (with_x : forall y e f, In (y, e) ((x, defect) :: known) ->
                   In (x (+) y, f) ((x, defect) :: known) -> f = defect (+) e).
  { intros y e f has_y has_sum. destruct (has_y) as [[= <- <-]|old_y].
    { rewrite N.lxor_nilpotent in *. auto. }
    destruct has_sum as [[= same <-]|old_sum].
    - replace y with (x (+) (x (+) y)) in has_y by by_bits.
      rewrite <- same, N.lxor_nilpotent in has_y. now rewrite (of_zero e), N.lxor_0_r.
    - rewrite (agrees _ _ _ _ old_y old_sum); by_bits. }
  intros y d z e f has_y has_z has_sum.
  destruct (has_y) as [[= <- <-]|old_y]; [eauto|].
  destruct has_z as [[= <- <-]|old_z]; [rewrite N.lxor_comm in *; eauto|].
  destruct has_sum as [[= same <-]|old_sum]; eauto.
Qed.

Lemma insert_respects x defect known : respects known -> respects (insert x defect known).
Proof.
  intros [has_zero triples]. unfold insert.
  destruct (kill_all_sound (conflicts x defect known)) as [adds kills].
  apply respects_more; fold (project (kill_all (conflicts x defect known)) known).
  - split; [now apply project_keeps_zero|].
    intros y ? z ? ? (d & has_y & ->)%in_project (e & has_z & ->)%in_project
      (f & has_sum & ->)%in_project.
    rewrite <- adds. f_equal. eauto.
  - intros y ? z ? (d & has_y & ->)%in_project (e & has_z & ->)%in_project is_sum.
    symmetry. apply N.lxor_eq. rewrite <- !adds. apply kills, in_flat_map.
    exists (y, d). split; auto. apply in_map_iff. exists (z, e). split; auto.
    apply filter_In. split; auto. apply N.eqb_eq. subst x. simpl. by_bits.
Qed.

Lemma insert_anchored n x defect known : anchored n known -> anchored n (insert x defect known).
Proof.
  intros (vs & span & zeros). exists vs. split; auto. intros v held.
  apply project_keeps_zero; [apply kill_all_sound|right; auto].
Qed.

Lemma insert_keys x defect known : keys (insert x defect known) = x :: keys known.
Proof.
  unfold keys, insert, project. rewrite map_map. rewrite (map_ext _ fst); [easy|now intros []].
Qed.

Lemma in_keys known x : In x (keys known) <-> exists d, In (x, d) known.
Proof.
  unfold keys. rewrite in_map_iff. split; [intros ([y d] & <- & held); eauto|].
  intros [d held]. now exists (x, d).
Qed.

Lemma table_of_sound targets :
  respects (table_of targets) /\ keys (table_of targets) = targets ++ [0%N].
Proof.
  induction targets as [|t rest [was listed]]; cbn [table_of].
  - repeat split; [now left|]. now intros x d y e f [[= <- <-]|[]] [[= <- <-]|[]] [[= <-]|[]].
  - rewrite insert_keys, listed. auto using insert_respects.
Qed.

Lemma anchors_sound n known : spans n (anchors known) = true -> anchored n known.
Proof.
  intros span%spans_sound. exists (anchors known). split; auto.
  now intros v [d [held is_zero%N.eqb_eq]%filter_In]%in_keys; simpl in is_zero; subst.
Qed.

(** ** In a whole program every defect is 0

    The n generators with their defects have at most 2^n sums. Among those are all 2^n vectors
    with the defect 0, which leaves room for no other. *)

Lemma span_of generators known : incl generators (keys known) -> exists all : table,
  length all = 2 ^ length generators /\ In (0, 0)%N all
  /\ (forall x, In x generators -> exists d, In (x, d) known /\ In (x, d) all)
  /\ (forall x d y e, In (x, d) all -> In (y, e) all -> In (x (+) y, d (+) e) all).
Proof.
  induction generators as [|g rest IH].
  { exists [(0, 0)%N]. repeat split; [now left|easy|].
    intros x d y e [[= <- <-]|[]] [[= <- <-]|[]]. now left. }
  intros [[of_g has_g]%in_keys (all & size & has_zero & has_rest & sums)%IH]%incl_cons_inv.
  set (shifted := map (fun '(x, d) => (g (+) x, of_g (+) d)) all).
  assert (shift : forall x d y e,
    In (y, e) all -> x = g (+) y -> d = of_g (+) e -> In (x, d) (all ++ shifted)).
  { intros x d y e held -> ->. apply in_or_app. right. apply in_map_iff. now exists (y, e). }
  exists (all ++ shifted). repeat split; auto using in_or_app.
  - unfold shifted. rewrite app_length, map_length, size. simpl. lia.
  - intros x [<-|(d & ? & ?)%has_rest]; eauto using in_or_app.
    exists of_g. split; auto. apply (shift _ _ _ _ has_zero); by_bits.
  - intros x d y e [has_x|([x' d'] & [= <- <-] & has_x)%in_map_iff]%in_app_or
      [has_y|([y' e'] & [= <- <-] & has_y)%in_map_iff]%in_app_or;
      pose proof (sums _ _ _ _ has_x has_y) as has_sum; auto using in_or_app;
      try (apply (shift _ _ _ _ has_sum); by_bits).
    apply in_or_app. left. replace (g (+) x' (+) (g (+) y')) with (x' (+) y') by by_bits.
    now replace (of_g (+) d' (+) (of_g (+) e')) with (d' (+) e') by by_bits.
Qed.

Lemma no_defect generators count values n known :
  built generators count values -> length generators <= n -> respects known -> anchored n known ->
  incl values (keys known) -> incl (keys known) values -> forall t d, In (t, d) known -> d = 0%N.
Proof.
  intros so_far few respected (vs & span & zeros) covers within t d has_t.
  destruct (span_of generators known) as (all & size & has_zero & has_generators & sums).
  { intros x held. apply covers, (built_holds _ _ _ so_far). now right. }
  assert (in_span : forall x e, In (x, e) known -> In (x, e) all).
  { intros x e has_x. assert (held : In x values) by (apply within, in_keys; eauto).
    clear within. revert x e has_x held.
    induction so_far as [|count values y z _ IH has_y has_z]; intros x e has_x.
    - intros [<-|(e' & has_e' & spanned)%has_generators].
      + now rewrite (respects_once _ _ _ _ respected has_x (proj1 respected)).
      + now rewrite (respects_once _ _ _ _ respected has_x has_e').
    - apply incl_cons_inv in covers as [_ covers]. intros [<-|]; auto.
      destruct (proj1 (in_keys _ _) (covers y has_y)) as [of_y y_known].
      destruct (proj1 (in_keys _ _) (covers z has_z)) as [of_z z_known].
      rewrite (proj2 respected _ _ _ _ _ y_known z_known has_x). auto. }
  assert (is_subspace : subspace (fun v => In (v, 0%N) all)).
  { split; auto. intros x y. apply (sums x 0%N y 0%N). }
  destruct (N.eq_dec d 0) as [|nonzero]; auto. exfalso.
  set (plain := map (fun i => (N.of_nat i, 0%N)) (seq 0 (2 ^ n))).
  assert (too_many : length ((t, d) :: plain) <= length all).
  { apply NoDup_incl_length.
    - constructor; [intros (i & [=] & _)%in_map_iff; congruence|].
      apply Injective_map_NoDup; [intros i j [=]; lia|apply seq_NoDup].
    - apply incl_cons; auto. intros ? (i & <- & small%in_seq)%in_map_iff.
      apply (below_power_of_two _ n is_subspace); [apply (span _ is_subspace); auto|].
      change 2%N with (N.of_nat 2). rewrite <- Nat2N.inj_pow. lia. }
  unfold plain in too_many. cbn [length] in too_many. rewrite map_length, seq_length in too_many.
  pose proof (Nat.pow_le_mono_r 2 _ _ ltac:(easy) few). lia.
Qed.

(** ** The defects extend to two values that are no sums *)

Definition is_no_sum (known : table) (x : N) : Prop :=
  forall y d z e, In (y, d) known -> In (z, e) known -> x <> y (+) z.

Lemma extends_to_two known rest : respects known -> length rest <= 2 ->
  (forall x, In x rest -> is_no_sum known x) ->
  exists more, respects (more ++ known) /\ keys more = rest.
Proof.
  intros respected few apart.
  assert (one : forall x, In x rest -> respects ((x, 0%N) :: known)).
  { intros x held. apply respects_more; auto. intros y d z e has_y has_z is_sum.
    now destruct (apart x held y d z e). }
  destruct rest as [|x [|y [|]]]; [now exists []| | |simpl in few; lia].
  { exists [(x, 0%N)]. split; auto. apply one. now left. }
  assert (difference : exists defect, forall d, In (x (+) y, d) known -> defect = d).
  { destruct (has_spec (keys known) (x (+) y)) as [[d held]%in_keys|absent].
    - exists d. eauto using respects_once.
    - exists 0%N. intros d held. destruct absent. apply in_keys. eauto. }
  destruct difference as [defect fits]. exists [(x, defect); (y, 0%N)]. split; auto.
  apply respects_more; [apply one; auto with datatypes|].
  pose proof (apart x (or_introl eq_refl)) as no_sum.
  intros u d v e [[= <- <-]|has_u] [[= <- <-]|has_v] ->.
  - rewrite N.lxor_nilpotent in no_sum.
    now destruct (no_sum _ _ _ _ (proj1 respected) (proj1 respected)).
  - apply fits. now replace (y (+) v (+) y) with v by by_bits.
  - rewrite N.lxor_0_r. apply fits. now replace (u (+) y (+) y) with u by by_bits.
  - now destruct (no_sum u d v e).
Qed.

Lemma helpers_among values helpers : forall known rest,
  NoDup rest -> (forall x, In x rest -> In x values /\ ~ In x known) -> helpers <= length rest ->
  has_helpers helpers known values.
Proof.
  induction helpers as [|fewer IH]; [easy|]. intros known [|x rest] once beyond many; [easy|].
  apply NoDup_cons_iff in once as [new once]. exists x.
  repeat split; try apply beyond; auto with datatypes.
  apply (IH _ rest); [auto| |simpl in many; lia].
  intros y held. destruct (beyond y); simpl; intuition congruence.
Qed.

Theorem needs_free_sound generators count values n :
  built generators count values -> length generators <= n ->
  forall helpers known, helpers <= 3 -> needs_free helpers known = true ->
  respects known -> anchored n known -> incl (keys known) values ->
  has_helpers helpers (keys known) values.
Proof.
  intros so_far few. induction helpers as [|fewer IH]; [easy|].
  intros known at_most_three search respected anchoring within.
  set (rest := distinct (filter (fun x => negb (has (keys known) x)) values)).
  assert (in_rest : forall x, In x rest <-> In x values /\ ~ In x (keys known)).
  { intros x. unfold rest, distinct. rewrite nodup_In, filter_In.
    destruct (has_spec (keys known) x); simpl; intuition easy. }
  destruct (le_lt_dec (S fewer) (length rest)) as [|short].
  { apply (helpers_among _ _ _ rest); auto; [apply NoDup_nodup|apply in_rest]. }
  destruct (find (has (pair_sums (keys known))) rest) as [x|] eqn:found.
  - apply find_some in found as [is_rest is_sum].
    destruct fewer as [|others]; [destruct rest; [easy|simpl in short; lia]|].
    apply in_rest in is_rest as [held new]. exists x. do 2 (split; auto).
    apply andb_prop in search as [_ search]. rewrite forallb_forall in search.
    destruct (has_spec (pair_sums (keys known)) x) as [listed|]; [|easy].
    specialize (search x listed). destruct (has_spec (keys known) x); [easy|].
    rewrite <- (insert_keys x (fresh known)).
    apply IH; auto using insert_respects, insert_anchored; [lia|].
    rewrite insert_keys. now apply incl_cons.
  - exfalso. destruct (extends_to_two known rest) as (more & extended & listed); auto; [lia| |].
    { intros x is_rest y d z e has_y has_z ->. pose proof (find_none _ _ found _ is_rest) as none.
      destruct (has_spec (pair_sums (keys known)) (y (+) z)) as [|absent]; [easy|].
      apply absent, in_pair_sums; try (apply in_keys; eauto).
      intros is_zero. apply in_rest in is_rest as [_ new]. apply new, in_keys.
      rewrite is_zero. exists 0%N. apply respected. }
    assert (defective : has_defect known = true).
    { destruct fewer; [exact search|now apply andb_prop in search]. }
    apply existsb_exists in defective as ([t d] & has_t & nonzero). simpl in nonzero.
    assert (all_keys : keys (more ++ known) = rest ++ keys known) by (rewrite <- listed; apply map_app).
    rewrite (no_defect _ _ _ n (more ++ known) so_far few extended) with (t := t) (d := d) in nonzero;
      rewrite ?all_keys; auto using in_or_app; [easy| | |].
    + destruct anchoring as (vs & span & zeros). exists vs. auto using in_or_app.
    + intros x held. rewrite in_app_iff, in_rest. destruct (has_spec (keys known) x); auto.
    + apply incl_app; auto. intros x. apply in_rest.
Qed.
