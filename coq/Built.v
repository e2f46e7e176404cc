(** * The values of a linear program mod 2, and its helpers *)

Require Import List Bool ZArith QArith Lia.
From Fewadds Require Import Definitions Vectors.
Import ListNotations.
Close Scope Q_scope.

(** So many additions make these values from the generators. *)
Inductive built (generators : list N) : nat -> list N -> Prop :=
| built_start : built generators 0 (0%N :: generators)
| built_step count values x y :
    built generators count values -> In x values -> In y values ->
    built generators (S count) (x (+) y :: values).

Lemma built_holds generators count values :
  built generators count values -> incl (0%N :: generators) values.
Proof. induction 1; auto using incl_refl, incl_tl. Qed.

Lemma built_length generators count values :
  built generators count values -> length values = S (length generators + count).
Proof. induction 1; simpl; lia. Qed.

Definition added (ls : list line) : nat := length (filter is_addition ls).

Lemma nth_among (values : list N) xs i : In 0%N values -> incl xs values -> In (nth i xs 0%N) values.
Proof. intros. destruct (nth_in_or_default i xs 0%N) as [| ->]; auto. Qed.

(** Each circuit builds its outputs, whatever order, signs and constants its lines have. *)
Lemma circuit_builds c generators : exists values,
  built generators (added (lines c)) values /\ incl (run_circuit vectors c generators) values.
Proof.
  assert (step : forall ls known count values,
    built generators count values -> incl known values -> exists more,
    built generators (count + added ls) more /\ incl (run_lines vectors ls known) more).
  { induction ls as [|l ls IH]; intros known count values so_far within.
    { rewrite Nat.add_0_r. eauto. }
    assert (has_zero : In 0%N values) by (apply (built_holds _ _ _ so_far); now left).
    assert (has_each : forall x, In (get vectors known x) values) by (intros; now apply nth_among).
    destruct l as [|s x t y|k x]; unfold added; cbn [filter is_addition length run_lines].
    - apply (IH _ _ values); auto. apply incl_app; auto. now intros v [<-|[]].
    - rewrite Nat.add_succ_r. apply (IH _ (S count) (get vectors known x (+) get vectors known y :: values)).
      + now constructor.
      + apply incl_app; auto using incl_tl. intros v [<-|[]]. left. now destruct s, t.
    - apply (IH _ _ values); auto. apply incl_app; auto. intros v [<-|[]]. simpl.
      now destruct (Z.odd _). }
  destruct (step (lines c) generators _ _ (built_start _)) as (values & so_far & within);
    auto using incl_tl, incl_refl.
  exists values. split; auto. intros v (x & <- & _)%in_map_iff. apply nth_among; auto.
  apply (built_holds _ _ _ so_far). now left.
Qed.

(** [values] has so many different members that are not [known]. *)
Fixpoint has_helpers (helpers : nat) (known values : list N) : Prop :=
  match helpers with
  | O => True
  | S fewer => exists x, In x values /\ ~ In x known /\ has_helpers fewer (x :: known) values
  end.

Lemma helpers_count helpers values : forall known listed,
  has_helpers helpers known values -> NoDup listed -> incl listed known -> incl listed values ->
  length listed + helpers <= length values.
Proof.
  induction helpers as [|fewer IH]; intros known listed beyond once in_known in_values.
  - rewrite Nat.add_0_r. now apply NoDup_incl_length.
  - destruct beyond as (x & held & new & beyond). rewrite Nat.add_succ_r.
    apply (IH _ (x :: listed) beyond); auto with datatypes. constructor; auto.
Qed.

(** The cost of a leg that must hold [known], which includes 0, and so many helpers. *)
Definition least_additions (inputs : nat) (known : list N) (helpers : nat) : nat :=
  length (distinct known) + helpers - S inputs.

Lemma least_additions_sound generators count values inputs known helpers :
  built generators count values -> length generators <= inputs -> incl known values ->
  has_helpers helpers known values -> least_additions inputs known helpers <= count.
Proof.
  intros so_far%built_length few within beyond. unfold least_additions, distinct.
  apply (helpers_count _ _ _ (nodup N.eq_dec known)) in beyond; [lia|apply NoDup_nodup| |];
    intros x listed%nodup_In; auto.
Qed.
