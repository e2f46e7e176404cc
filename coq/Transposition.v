(** * Running a circuit backwards

    Give each value a weight, and hand the weight of the last line on to its operands. The weighted
    sum of the values stays the same. An addition of weights is needed only where an operand has
    a weight already, so the additions and the weights that are not 0 grow, together, by at most one
    for each addition of the circuit. *)

Require Import List Bool ZArith QArith Lia Btauto.
From Fewadds Require Import Definitions Vectors Built.
Import ListNotations.
Close Scope Q_scope.

Definition if_set (x : bool) (weight : N) : N := if x then weight else 0%N.

Fixpoint weighted (xs : list bool) (weights : list N) : N :=
  match xs, weights with
  | x :: xs', weight :: weights' => if_set x weight (+) weighted xs' weights'
  | _, _ => 0%N
  end.

Fixpoint hand (weight : N) (i : nat) (weights : list N) : list N :=
  match weights, i with
  | [], _ => []
  | own :: rest, O => own (+) weight :: rest
  | own :: rest, S j => own :: hand weight j rest
  end.

Definition undo (l : line) (weight : N) (weights : list N) : list N :=
  match l with
  | Zero => weights
  | Add _ x _ y => hand weight (N.to_nat x) (hand weight (N.to_nat y) weights)
  | Scale c x => if Z.odd (Qnum c) then hand weight (N.to_nat x) weights else weights
  end.

Definition undo_all (ls : list line) (weights : list N) : list N :=
  fold_right (fun l later => undo l (last later 0%N) (removelast later)) weights ls.

Fixpoint seed (given : list N) (weights : list N) (size : nat) : list N :=
  match given, weights with
  | x :: given', weight :: weights' => hand weight (N.to_nat x) (seed given' weights' size)
  | _, _ => repeat 0%N size
  end.

(** The weights of the circuit's [inputs], if its outputs have these [weights]. *)
Definition transposed (c : circuit) (inputs : nat) (weights : list N) : list N :=
  undo_all (lines c) (seed (outputs c) weights (inputs + length (lines c))).

(** ** The weighted sum stays the same *)

Lemma hand_length weight weights : forall i, length (hand weight i weights) = length weights.
Proof. induction weights; intros []; simpl; auto. Qed.

Lemma seed_length given size : forall weights, length (seed given weights size) = size.
Proof. induction given; intros []; simpl; rewrite ?hand_length; auto using repeat_length. Qed.

Lemma undo_length l weight weights : length (undo l weight weights) = length weights.
Proof. destruct l; simpl; try destruct (Z.odd _); now rewrite ?hand_length. Qed.

Lemma split_last (weights : list N) n : length weights = S n ->
  weights = removelast weights ++ [last weights 0%N] /\ length (removelast weights) = n.
Proof.
  intros size. assert (split : weights = removelast weights ++ [last weights 0%N]).
  { apply app_removelast_last. now intros ->. }
  split; auto. rewrite split, last_length in size. lia.
Qed.

Lemma undo_all_length ls weights : forall n,
  length weights = n + length ls -> length (undo_all ls weights) = n.
Proof.
  induction ls as [|l ls IH]; simpl; intros n size; [lia|].
  rewrite undo_length. apply split_last, IH. lia.
Qed.

Lemma transposed_length c inputs weights : length (transposed c inputs weights) = inputs.
Proof. apply undo_all_length, seed_length. Qed.

Lemma weighted_hand weight xs : forall weights i, length weights = length xs ->
  weighted xs (hand weight i weights) = weighted xs weights (+) if_set (nth i xs false) weight.
Proof.
  induction xs as [|x xs IH]; intros [|own rest] [|j] size; try easy; simpl.
  - destruct x; cbn [if_set]; by_bits.
  - rewrite IH by auto. by_bits.
Qed.

Lemma weighted_last x weight xs : forall weights, length weights = length xs ->
  weighted (xs ++ [x]) (weights ++ [weight]) = weighted xs weights (+) if_set x weight.
Proof.
  induction xs as [|y xs IH]; intros [|own rest] size; try easy; simpl; [apply N.lxor_0_r|].
  rewrite IH by auto. by_bits.
Qed.

Lemma weighted_undo_all ls weights : forall xs, length weights = length xs + length ls ->
  weighted xs (undo_all ls weights) = weighted (run_lines bits ls xs) weights.
Proof.
  induction ls as [|l ls IH]; intros xs size; [reflexivity|]. simpl in *.
  destruct (split_last (undo_all ls weights) (length xs)) as [split shorter].
  { apply undo_all_length. lia. }
  rewrite <- IH by (rewrite last_length; lia). rewrite split at 3. rewrite weighted_last by easy.
  destruct l as [|[] x [] y|c x]; simpl; try destruct (Z.odd _); unfold get; simpl;
    rewrite ?weighted_hand by (now rewrite ?hand_length);
    repeat destruct (nth _ xs false); cbn [if_set xorb]; by_bits.
Qed.

Lemma run_lines_length ls : forall xs, length (run_lines bits ls xs) = length xs + length ls.
Proof. induction ls as [|l ls IH]; intros; simpl; rewrite ?IH, ?last_length; lia. Qed.

Theorem weighted_transposed c xs weights :
  weighted xs (transposed c (length xs) weights) = weighted (run_circuit bits c xs) weights.
Proof.
  unfold transposed, run_circuit. rewrite weighted_undo_all by apply seed_length.
  rewrite <- run_lines_length. generalize (run_lines bits (lines c) xs). intros values.
  assert (none : weighted values (repeat 0%N (length values)) = 0%N).
  { induction values as [|[]]; auto. }
  revert weights. induction (outputs c) as [|x given IH]; intros [|weight weights]; auto.
  simpl. rewrite weighted_hand, IH by apply seed_length. apply N.lxor_comm.
Qed.

(** ** The cost *)

Definition nonzero (weights : list N) : nat := length (filter (fun v => negb (v =? 0)%N) weights).

(** The weights and the [spare] vectors can be built, and that with [nonzero] is within [budget]. *)
Definition affordable (generators weights spare : list N) (budget : nat) : Prop :=
  exists count values, built generators count values /\ incl weights values /\ incl spare values
                       /\ count + nonzero weights <= budget.

Lemma nonzero_cons v weights : nonzero (v :: weights) = nonzero [v] + nonzero weights.
Proof. now destruct v. Qed.

Lemma nonzero_app xs ys : nonzero (xs ++ ys) = nonzero xs + nonzero ys.
Proof. unfold nonzero. now rewrite filter_app, app_length. Qed.

Lemma hand_cases weight weights : forall i,
  hand weight i weights = weights \/ exists before own after,
  weights = before ++ own :: after /\ hand weight i weights = before ++ own (+) weight :: after.
Proof.
  induction weights as [|own rest IH]; intros [|j]; auto; simpl.
  - right. now exists [], own, rest.
  - destruct (IH j) as [->|(before & v & after & split & ->)]; auto.
    right. exists (own :: before), v, after. now rewrite split.
Qed.

Lemma hand_affordable generators weights spare budget weight i :
  affordable generators weights spare budget -> In weight spare ->
  affordable generators (hand weight i weights) spare (budget + nonzero [weight]).
Proof.
  intros (count & values & so_far & has_weights & has_spare & cost) held.
  destruct (hand_cases weight weights i) as [->|(before & own & after & -> & ->)].
  { exists count, values. repeat split; auto. lia. }
  apply incl_app_inv in has_weights as [has_before [has_own has_after]%incl_cons_inv].
  unfold affordable. rewrite nonzero_app, nonzero_cons in *.
  destruct weight as [|w]; [|destruct own as [|o]].
  - rewrite N.lxor_0_r. exists count, values. repeat split; auto with datatypes. lia.
  - exists count, values. repeat split; auto with datatypes. cbn in *. lia.
  - exists (S count), (N.pos o (+) N.pos w :: values).
    repeat split; auto 6 using built_step with datatypes. destruct (_ (+) _); cbn in *; lia.
Qed.

Lemma affordable_more generators weights spare budget more :
  affordable generators weights spare budget -> budget <= more ->
  affordable generators weights [] more.
Proof.
  intros (count & values & ? & ? & _ & ?) ?. exists count, values. repeat split; auto; [easy|lia].
Qed.

Lemma undo_all_affordable generators weights budget ls : forall n,
  length weights = n + length ls -> affordable generators weights [] budget ->
  affordable generators (undo_all ls weights) [] (budget + added ls).
Proof.
  induction ls as [|l ls IH]; simpl; intros n size start; [now rewrite Nat.add_0_r|].
  destruct (IH (S n)) as (count & values & so_far & has_all & _ & cost); auto; [lia|].
  destruct (split_last (undo_all ls weights) n) as [split _]; [apply undo_all_length; lia|].
  rewrite split in has_all, cost. rewrite nonzero_app in cost. apply incl_app_inv in has_all as [].
  set (weight := last _ _) in *. set (earlier := removelast _) in *.
  assert (before : affordable generators earlier [weight] (count + nonzero earlier)).
  { exists count, values. auto. }
  assert (nonzero [weight] <= 1) by (destruct weight; auto).
  unfold added in *. destruct l; simpl; try destruct (Z.odd _); eapply affordable_more;
    repeat apply hand_affordable; eauto with datatypes; lia.
Qed.

Theorem transposed_affordable c inputs generators :
  affordable generators (transposed c inputs generators) [] (length generators + added (lines c)).
Proof.
  apply (undo_all_affordable _ _ _ _ inputs); [apply seed_length|].
  generalize (inputs + length (lines c)). intros size.
  enough (each : forall given weights, incl weights generators ->
            affordable generators (seed given weights size) generators (length weights)).
  { eauto using affordable_more, incl_refl. }
  assert (none : forall budget, affordable generators (repeat 0%N size) generators budget).
  { exists 0, (0%N :: generators). repeat split; auto using built_start with datatypes.
    - intros v ->%repeat_spec. now left.
    - induction size; auto with arith. }
  induction given as [|x given IH]; intros [|weight weights] within; simpl; auto.
  apply incl_cons_inv in within as [held within].
  destruct (hand_affordable _ _ _ _ weight (N.to_nat x) (IH _ within) held)
    as (count & values & ? & ? & ? & cost).
  exists count, values. repeat split; auto. destruct weight; cbn in cost; lia.
Qed.
