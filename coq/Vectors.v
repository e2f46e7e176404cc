(** * Vectors over F2, as the bits of a number *)

Require Import List Bool ZArith QArith Lia Btauto.
From Fewadds Require Import Definitions Simulation.
Import ListNotations.
Close Scope Q_scope.

Infix "(+)" := N.lxor (at level 50, left associativity).

(** Proves an identity between sums of vectors. *)
Ltac by_bits := apply N.bits_inj; intro; rewrite ?N.lxor_spec, ?N.bits_0; btauto.

Definition axis (i : nat) : N := (2 ^ N.of_nat i)%N.

Definition axes (n : nat) : list N := map axis (seq 0 n).

Lemma axes_length n : length (axes n) = n.
Proof. unfold axes. now rewrite map_length, seq_length. Qed.

Fixpoint has (vs : list N) (x : N) : bool :=
  match vs with [] => false | v :: rest => if (v =? x)%N then true else has rest x end.

Lemma has_spec vs x : reflect (In x vs) (has vs x).
Proof.
  apply iff_reflect. induction vs as [|v vs IH]; simpl; [easy|].
  destruct (N.eqb_spec v x); tauto.
Qed.

Definition distinct : list N -> list N := nodup N.eq_dec.

(** The sum of each two members. *)
Fixpoint pair_sums (vs : list N) : list N :=
  match vs with [] => [] | v :: rest => map (N.lxor v) rest ++ pair_sums rest end.

Lemma in_pair_sums vs x y : In x vs -> In y vs -> x (+) y <> 0%N -> In (x (+) y) (pair_sums vs).
Proof.
  induction vs as [|v vs IH]; simpl; [easy|]. rewrite in_app_iff.
  intros [->|has_x] [->|has_y] nonzero; auto using in_map.
  - now rewrite N.lxor_nilpotent in nonzero.
  - rewrite N.lxor_comm. auto using in_map.
Qed.

(** ** A linear program runs on vectors as it does on each of their bits *)

Definition vectors : arithmetic N := {|
  nothing := 0%N;
  plus := N.lxor;
  minus := N.lxor;
  negated x := x;
  scaled c x := if Z.odd (Qnum c) then x else 0%N;
  times := N.land
|}.

Lemma bit_of_run l vs k :
  map (fun v => N.testbit v k) (run_before vectors l vs)
  = run_before bits l (map (fun v => N.testbit v k) vs).
Proof.
  apply Forall2_is_map, same_before; [|now apply Forall2_is_map].
  split; unfold respected; intros; subst; simpl; auto using N.lxor_spec, N.land_spec.
  now destruct (Z.odd _).
Qed.

Lemma same_on_vectors l l' vs :
  (forall a, length a = length vs -> run_before bits l a = run_before bits l' a) ->
  run_before vectors l vs = run_before vectors l' vs.
Proof.
  intros on_bits.
  assert (each_bit : forall k, map (fun v => N.testbit v k) (run_before vectors l vs)
                               = map (fun v => N.testbit v k) (run_before vectors l' vs)).
  { intros k. rewrite !bit_of_run. apply on_bits, map_length. }
  revert each_bit. generalize (run_before vectors l' vs).
  induction (run_before vectors l vs) as [|x xs IH]; intros [|y ys] each_bit;
    try now specialize (each_bit 0%N).
  f_equal; [apply N.bits_inj|apply IH]; intros k; now injection (each_bit k).
Qed.

(** ** Spanning *)

Definition subspace (P : N -> Prop) : Prop := P 0%N /\ forall x y, P x -> P y -> P (x (+) y).

(** Every subspace that holds [vs] holds the first [n] axes. *)
Definition spanning (n : nat) (vs : list N) : Prop :=
  forall P, subspace P -> (forall v, In v vs -> P v) -> forall i, i < n -> P (axis i).

(** A row of an echelon form comes with the position of its highest bit. *)
Definition reduce (rows : list (N * N)) (v : N) : N :=
  fold_right (fun '(pivot, row) rest => if N.testbit rest pivot then rest (+) row else rest) v rows.

Definition add_row (v : N) (rows : list (N * N)) : list (N * N) :=
  match reduce rows v with 0%N => rows | rest => (N.log2 rest, rest) :: rows end.

Definition echelon (vs : list N) : list (N * N) := fold_right add_row [] vs.

Definition spans (n : nat) (vs : list N) : bool :=
  (fun rows => forallb (fun v => reduce rows v =? 0)%N (axes n)) (echelon vs).

Lemma reduce_stays P rows v :
  subspace P -> Forall (fun row => P (snd row)) rows -> P (reduce rows v (+) v).
Proof.
  intros [has_zero has_sums]. induction 1 as [|[pivot row] rows has_row _ IH]; simpl.
  - now rewrite N.lxor_nilpotent.
  - destruct (N.testbit _ _); auto.
    replace (reduce rows v (+) row (+) v) with (reduce rows v (+) v (+) row) by by_bits. auto.
Qed.

Lemma spans_sound n vs : spans n vs = true -> spanning n vs.
Proof.
  intros all P closed holds i small.
  assert (rows : Forall (fun row => P (snd row)) (echelon vs)).
  { clear all. induction vs as [|v vs IH]; simpl in *; auto.
    assert (has_rest : P (reduce (echelon vs) v)).
    { replace (reduce (echelon vs) v) with (reduce (echelon vs) v (+) v (+) v) by by_bits.
      apply closed; auto. apply reduce_stays; auto. }
    unfold add_row. destruct (reduce _ _); auto. }
  apply (reduce_stays P _ (axis i) closed) in rows.
  unfold spans in all. rewrite forallb_forall in all.
  rewrite (proj1 (N.eqb_eq _ _) (all (axis i) ltac:(apply in_map, in_seq; lia))) in rows.
  exact rows.
Qed.

Lemma below_power_of_two P n : subspace P -> (forall i, i < n -> P (axis i)) ->
  forall v, (v < 2 ^ N.of_nat n)%N -> P v.
Proof.
  intros [has_zero has_sums] has_axes v small.
  assert (high : forall k, (N.of_nat n <= k)%N -> N.testbit v k = false).
  { intros k above. rewrite <- (N.mod_small _ _ small). now apply N.mod_pow2_bits_high. }
  clear small. revert v high. induction n as [|n IH]; intros v high.
  - replace v with 0%N; auto. symmetry. apply N.bits_inj_0. intros. apply high. lia.
  - destruct (N.testbit v (N.of_nat n)) eqn:top.
    + replace v with (v (+) axis n (+) axis n) by by_bits. apply has_sums; auto.
      apply IH; auto. intros k above. unfold axis. rewrite N.lxor_spec, N.pow2_bits_eqb.
      destruct (N.eqb_spec (N.of_nat n) k) as [<-|]; [now rewrite top|]. rewrite high; [easy|lia].
    + apply IH; auto. intros k above.
      destruct (N.eq_dec (N.of_nat n) k) as [<-|]; auto. apply high. lia.
Qed.
