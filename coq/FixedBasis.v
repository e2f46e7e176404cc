(** * Exhaustion in a fixed basis

    Make every target that is a sum of two values reached so far. If one is still missing, the
    program's first value that is not reached is a helper, and a sum of two that are. Try each. *)

Require Import List Bool ZArith Lia Btauto.
From Fewadds Require Import Vectors Built.
Import ListNotations.

Fixpoint close (fuel : nat) (new reached missing : list N) : option (list N * list N) :=
  match new, fuel with
  | [], _ => Some (reached, missing)
  | _, O => None
  | x :: later, S fuel =>
      match partition (fun t => has (x :: reached) (t (+) x)) missing with
      | (made, rest) => close fuel (made ++ later) (x :: reached) rest
      end
  end.

Fixpoint needs_fixed (helpers : nat) (new reached missing : list N) : bool :=
  match helpers with
  | O => true
  | S fewer =>
      match close (length new + length missing) new reached missing, fewer with
      | None, _ | Some (_, []), _ => false
      | Some _, O => true
      | Some (reached, missing), _ =>
          forallb (fun x => if has reached x then true else needs_fixed fewer [x] reached missing)
                  (pair_sums reached)
      end
  end.

Definition closed (reached missing : list N) : Prop :=
  forall x y, In x reached -> In y reached -> ~ In (x (+) y) missing.

Lemma partition_spec (f : N -> bool) xs yes no : partition f xs = (yes, no) ->
  forall x, In x no -> In x xs /\ f x = false.
Proof.
  revert yes no. induction xs as [|y xs IH]; simpl; intros yes no; [now intros [= _ <-]|].
  destruct (partition f xs), (f y) eqn:test; intros [= <- <-] x; specialize (IH _ _ eq_refl x);
    simpl; intuition congruence.
Qed.

Lemma close_sound fuel : forall new reached missing reached' missing',
  close fuel new reached missing = Some (reached', missing') -> closed reached missing ->
  closed reached' missing' /\ incl missing' missing
  /\ (forall x, In x new \/ In x reached -> In x reached')
  /\ (forall x, In x missing -> In x reached' \/ In x missing').
Proof.
  induction fuel as [|fuel IH]; intros [|x later] reached missing reached' missing';
    cbn [close]; try discriminate; try (intros [= <- <-]; unfold incl; simpl; tauto).
  destruct (partition _ missing) as [made rest] eqn:parts. intros closing was_closed.
  pose proof (partition_spec _ _ _ _ parts) as left_over.
  apply IH in closing as (is_closed & fewer & more & kept).
  - repeat split; auto.
    + intros t held. apply left_over, fewer, held.
    + intros t held. apply more. rewrite in_app_iff. simpl in *. tauto.
    + intros t [is_made|is_left]%(elements_in_partition _ _ parts); auto.
      left. apply more. auto using in_or_app.
  - assert (with_x : forall y, In y (x :: reached) -> ~ In (y (+) x) rest).
    { intros y held [_ unmade]%left_over. replace (y (+) x (+) x) with y in unmade by by_bits.
      now destruct (has_spec (x :: reached) y). }
    intros y z [<-|has_y] has_z; [rewrite N.lxor_comm; auto|].
    destruct has_z as [<-|has_z]; [auto with datatypes|].
    intros [held _]%left_over. now apply (was_closed y z).
Qed.

Lemma first_beyond generators count values reached :
  built generators count values -> incl (0%N :: generators) reached ->
  incl values reached \/
  exists x y, In x reached /\ In y reached /\ In (x (+) y) values /\ ~ In (x (+) y) reached.
Proof.
  intros so_far start. induction so_far as [|count values x y _ [within|(u & v & found)]]; auto.
  - destruct (has_spec reached (x (+) y)); auto using incl_cons.
    right. exists x, y. auto with datatypes.
  - right. exists u, v. simpl. tauto.
Qed.

Theorem needs_fixed_sound generators count values : built generators count values ->
  forall helpers new reached missing known,
  needs_fixed helpers new reached missing = true -> closed reached missing ->
  (forall x, In x (0%N :: generators) -> In x new \/ In x reached) -> incl missing values ->
  (forall x, In x known -> In x new \/ In x reached \/ In x missing) ->
  has_helpers helpers known values.
Proof.
  intros so_far. induction helpers as [|fewer IH]; [easy|].
  intros new reached missing known search was_closed start within accounted.
  cbn [needs_fixed] in search.
  destruct (close _ _ _ _) as [[reached' missing']|] eqn:closing; [|easy].
  apply close_sound in closing as (is_closed & fewer_missing & more & kept); auto.
  assert (start' : incl (0%N :: generators) reached') by (intros x held; auto).
  assert (has_zero : In 0%N reached') by auto with datatypes.
  assert (accounted' : forall x, In x known -> In x reached' \/ In x missing').
  { intros x [|[|]]%accounted; auto. }
  destruct missing' as [|t others]; [easy|].
  destruct (first_beyond _ _ _ _ so_far start') as [all|(x & y & has_x & has_y & held & beyond)].
  { destruct (is_closed 0%N t); auto with datatypes. }
  exists (x (+) y). repeat split; auto.
  { intros [|]%accounted'; [easy|now apply (is_closed x y)]. }
  destruct fewer as [|rest]; [easy|]. rewrite forallb_forall in search.
  specialize (search (x (+) y) ltac:(apply in_pair_sums; congruence)).
  destruct (has_spec reached' (x (+) y)); [easy|].
  apply (IH _ _ _ _ search); eauto using incl_tran.
  intros v [<-|]; auto with datatypes.
Qed.
