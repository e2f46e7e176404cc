(** * Elimination

    Take a set of known values that meets each of their triples evenly, and is no linear function's
    support. In a whole program some triple meets it oddly, and that triple holds a helper. Modulo
    the member of the set that lies in it, the helper equals another value. So one helper fewer is
    left, and the step can be taken again. *)

Require Import List Bool NArith ZArith Lia Btauto FinFun.
From Fewadds Require Import Vectors Built FreeBasis.
Import ListNotations.

(** The parts of a step make its set. Each comes with the proof for what is left modulo it. *)
Inductive elimination := Done | Step (cases : list (list N * elimination)).

Definition indicator (set : list N) (v : N) : N := if has set v then 1%N else 0%N.

Definition is_even (set known : list N) : bool :=
  forallb (fun x => forallb (fun y =>
    if has known (x (+) y) then (indicator set (x (+) y) =? indicator set x (+) indicator set y)%N
    else true) known) set.

(** A value, with one more bit that says whether it is in the set. *)
Definition marked (set : list N) (v : N) : N := if has set v then N.succ_double v else N.double v.

Definition is_step (set known : list N) : bool :=
  forallb (has known) set && negb (has set 0%N) && is_even set known && spans 1 (map (marked set) known).

Fixpoint eliminates (helpers : nat) (proof : elimination) (known : list N) : bool :=
  match helpers, proof with
  | O, _ => true
  | _, Done => false
  | S fewer, Step cases =>
      is_step (flat_map fst cases) known
      && forallb (fun case => eliminates fewer (snd case) (map (kill_all (fst case)) known)) cases
  end.

(** ** In a program, what respects all triples respects all sums *)

Definition sum_of : list N -> N := fold_right N.lxor 0%N.

Definition respects_triples (f : N -> N) (values : list N) : Prop :=
  forall x y, In x values -> In y values -> In (x (+) y) values -> f (x (+) y) = f x (+) f y.

Definition rigid (values : list N) : Prop :=
  In 0%N values /\ forall f vs, respects_triples f values -> incl vs values ->
  sum_of vs = 0%N -> sum_of (map f vs) = 0%N.

Lemma respects_zero f values : In 0%N values -> respects_triples f values -> f 0%N = 0%N.
Proof. intros held adds. rewrite (adds 0%N 0%N held held held : f 0%N = _). apply N.lxor_nilpotent. Qed.

Lemma once_each (all : table) x d e : NoDup (keys all) -> In (x, d) all -> In (x, e) all -> d = e.
Proof.
  induction all as [|[y f] all IH]; [easy|]. simpl. intros [new once]%NoDup_cons_iff.
  intros [[= -> ->]|has_d] [[= same]|has_e]; auto; try congruence;
    destruct new; subst; apply in_keys; eauto.
Qed.

(** The generators with their images have at most 2^n sums, among which each vector occurs. *)
Lemma built_is_rigid generators count values n :
  built generators count values -> length generators <= n -> spanning n values -> rigid values.
Proof.
  intros so_far few span. pose proof (built_holds _ _ _ so_far) as start.
  assert (has_zero : In 0%N values) by auto with datatypes. split; auto. intros f vs adds within vanishes.
  destruct (span_of generators (map (fun v => (v, f v)) generators)) as (all & size & zero & first & sums).
  { unfold keys. rewrite map_map, map_id. apply incl_refl. }
  assert (in_span : forall v, In v values -> In (v, f v) all).
  { pose proof (respects_zero _ _ has_zero adds) as of_zero. clear - so_far adds zero first sums of_zero.
    induction so_far as [|count values x y _ IH has_x has_y].
    - intros v [<-|(d & (w & [= <- <-] & _)%in_map_iff & held)%first]; auto. now rewrite of_zero.
    - assert (earlier : forall v, In v values -> In (v, f v) all) by (apply IH; red; auto with datatypes).
      intros v [<-|]; auto. rewrite adds; auto with datatypes. }
  assert (has_sum : In (sum_of vs, sum_of (map f vs)) all).
  { clear vanishes. induction vs as [|v vs IH]; auto. apply incl_cons_inv in within as []. simpl. auto. }
  rewrite vanishes in has_sum. refine (once_each all _ _ _ _ has_sum zero).
  apply (@NoDup_incl_NoDup _ (map N.of_nat (seq 0 (2 ^ n)))).
  - apply Injective_map_NoDup; [intros i j; lia|apply seq_NoDup].
  - unfold keys. rewrite !map_length, seq_length, size. now apply Nat.pow_le_mono_r.
  - assert (is_subspace : subspace (fun v => In v (keys all))).
    { split; [apply in_keys; eauto|]. intros x y [d has_x]%in_keys [e has_y]%in_keys. apply in_keys. eauto. }
    intros ? (i & <- & small%in_seq)%in_map_iff. apply (below_power_of_two _ n is_subspace).
    + apply (span _ is_subspace). intros v held. apply in_keys. eauto.
    + change 2%N with (N.of_nat 2). rewrite <- Nat2N.inj_pow. lia.
Qed.

Lemma preimages (p : N -> N) (P : N -> Prop) images :
  (forall w, In w images -> exists v, p v = w /\ P v) ->
  exists vs, map p vs = images /\ forall v, In v vs -> P v.
Proof.
  induction images as [|w rest IH]; intros each; [now exists []|].
  destruct IH as (vs & <- & all); auto with datatypes.
  destruct (each w) as (v & <- & holds); auto with datatypes.
  exists (v :: vs). split; auto. intros u [<-|]; auto.
Qed.

Lemma rigid_kill x values : In x values -> rigid values -> rigid (map (kill x) values).
Proof.
  intros has_x [has_zero was]. destruct (kill_sound x) as [adds _].
  assert (has_zero' : In 0%N (map (kill x) values)) by (rewrite <- (linear_zero _ adds); now apply in_map).
  split; auto. intros g ws respected within vanishes.
  destruct (preimages (kill x) (fun v => In v values) ws) as (vs & <- & held).
  { intros w has_w. now apply in_map_iff, within. }
  assert (image : kill x (sum_of vs) = 0%N).
  { rewrite <- vanishes. clear - adds. induction vs; simpl; [now apply linear_zero|]. rewrite adds. congruence. }
  assert (has_sum : In (sum_of vs) values).
  { destruct x; simpl in image; [congruence|]. destruct (N.testbit _ _); [apply N.lxor_eq in image|]; congruence. }
  specialize (was (fun v => g (kill x v)) (sum_of vs :: vs)). cbn [map sum_of fold_right] in was.
  rewrite image, (respects_zero _ _ has_zero' respected), N.lxor_0_l in was. rewrite map_map.
  apply was; [|now apply incl_cons|apply N.lxor_nilpotent].
  intros u v has_u has_v has_both. rewrite adds. apply respected; try rewrite <- adds; now apply in_map.
Qed.

Lemma rigid_kill_all part values : incl part values -> rigid values -> rigid (map (kill_all part) values).
Proof.
  intros within was. induction part as [|x rest IH]; simpl; [now rewrite map_id|].
  apply incl_cons_inv in within as []. rewrite <- (map_map (kill_all rest) (kill (kill_all rest x))).
  apply rigid_kill; auto using in_map.
Qed.

(** ** The step *)

Lemma sum_of_app vs ws : sum_of (vs ++ ws) = sum_of vs (+) sum_of ws.
Proof. induction vs as [|v vs IH]; simpl; auto. now rewrite IH, N.lxor_assoc. Qed.

Lemma odd_sum set known : spans 1 (map (marked set) known) = true ->
  exists vs, incl vs known /\ sum_of vs = 0%N /\ N.testbit (sum_of (map (indicator set) vs)) 0 = true.
Proof.
  intros span%spans_sound.
  apply (span (fun w => exists vs, incl vs known /\ sum_of vs = N.shiftr w 1
                        /\ N.testbit (sum_of (map (indicator set) vs)) 0 = N.testbit w 0)) with (i := 0); auto.
  - split; [now exists []|]. intros x y (vs & ? & ? & ?) (ws & ? & ? & ?). exists (vs ++ ws).
    rewrite map_app, !sum_of_app, N.shiftr_lxor, !N.lxor_spec. repeat split; auto using incl_app; congruence.
  - intros ? (v & <- & held)%in_map_iff. exists [v]. split; [now intros ? [<-|[]]|].
    unfold marked, indicator. cbn [map sum_of fold_right]. now destruct (has set v), v.
Qed.

Lemma meets_a_helper set known values :
  is_step set known = true -> rigid values -> incl known values ->
  exists x y, In x set /\ x <> 0%N /\ In y values /\ ~ In y known /\ In (x (+) y) values.
Proof.
  intros [[[_ nonzero]%andb_prop even]%andb_prop (vs & listed & vanishes & odd)%odd_sum]%andb_prop [_ was] within.
  destruct (find (fun '(x, y) => negb (has known y) && has values (x (+) y)) (list_prod set values))
    as [[x y]|] eqn:found.
  { apply find_some in found as [[has_x has_y]%in_prod_iff test]. exists x, y.
    destruct (has_spec known y), (has_spec values (x (+) y)), (has_spec set 0%N); try easy.
    repeat split; auto. congruence. }
  assert (is_known : forall x y, In x set -> In y values -> In (x (+) y) values -> In y known).
  { intros x y has_x has_y has_sum. apply (find_none _ _) with (x := (x, y)) in found; [|now apply in_prod].
    now destruct (has_spec known y), (has_spec values (x (+) y)). }
  assert (with_member : forall x y, In x set -> In y values -> In (x (+) y) values ->
                        indicator set (x (+) y) = indicator set x (+) indicator set y).
  { intros x y has_x has_y has_sum. unfold is_even in even. rewrite forallb_forall in even.
    specialize (even x has_x). rewrite forallb_forall in even. specialize (even y (is_known x y has_x has_y has_sum)).
    destruct (has_spec known (x (+) y)) as [|unknown]; [now apply N.eqb_eq|].
    destruct unknown. apply (is_known x); auto. now replace (x (+) (x (+) y)) with y by by_bits. }
  rewrite was in odd; eauto using incl_tran; [easy|]. intros x y has_x has_y has_sum.
  destruct (has_spec set x) as [|out_x]; auto.
  destruct (has_spec set y) as [in_y|out_y].
  { rewrite (N.lxor_comm x y) in *. rewrite with_member by easy. apply N.lxor_comm. }
  destruct (has_spec set (x (+) y)) as [in_sum|out_sum].
  - specialize (with_member _ y in_sum has_y). replace (x (+) y (+) y) with x in with_member by by_bits.
    rewrite with_member by easy. by_bits.
  - unfold indicator. now destruct (has_spec set x), (has_spec set y), (has_spec set (x (+) y)).
Qed.

Lemma eliminates_lists helpers : forall proof known values,
  eliminates helpers proof known = true -> rigid values -> incl known values ->
  exists others, NoDup others /\ length others = helpers
                 /\ forall v, In v others -> In v values /\ ~ In v known.
Proof.
  induction helpers as [|fewer IH]; intros proof known values checked is_rigid within.
  { exists []. now repeat split; [constructor|..]. }
  destruct proof as [|cases]; [easy|]. apply andb_prop in checked as [step each].
  destruct (meets_a_helper _ _ _ step is_rigid within) as (x & y & has_x & nonzero & has_y & new & has_sum).
  apply in_flat_map in has_x as (case & has_case & has_x).
  rewrite forallb_forall in each. specialize (each _ has_case).
  destruct (kill_all_sound (fst case)) as [adds kills].
  apply (IH _ _ (map (kill_all (fst case)) values)) in each as (images & once & size & beyond);
    [| |now apply incl_map].
  - destruct (preimages (kill_all (fst case)) (fun v => v <> y /\ In v values) images) as (vs & <- & others).
    { intros w [(v & <- & held)%in_map_iff _]%beyond. destruct (N.eq_dec v y) as [->|]; eauto.
      exists (x (+) y). rewrite adds, (kills x) by easy. repeat split; auto. intros same. apply nonzero.
      replace x with (x (+) y (+) y) by by_bits. rewrite same. apply N.lxor_nilpotent. }
    exists (y :: vs). rewrite map_length in size. apply NoDup_map_inv in once. split; [|split; [simpl; lia|]].
    + constructor; auto. now intros [? _]%others.
    + intros v [<-|held]; auto. split; [now apply others|]. intros is_known.
      apply (beyond _ (in_map _ _ _ held)). now apply in_map.
  - apply rigid_kill_all; auto. intros v held. apply within.
    apply andb_prop in step as [[[members _]%andb_prop _]%andb_prop _]. rewrite forallb_forall in members.
    destruct (has_spec known v) as [|absent]; auto. specialize (members v).
    rewrite in_flat_map in members. destruct (has_spec known v); auto. discriminate members. eauto.
Qed.

Theorem eliminates_sound generators count values n helpers proof known :
  built generators count values -> length generators <= n -> incl known values ->
  spans n known && eliminates helpers proof known = true -> has_helpers helpers known values.
Proof.
  intros so_far few within [span%spans_sound checked]%andb_prop.
  apply (eliminates_lists _ _ _ values) in checked as (others & once & size & beyond); auto.
  - apply (helpers_among _ _ _ others); auto. lia.
  - apply (built_is_rigid _ _ _ n so_far few). intros P closed holds. apply span; auto.
Qed.
