(** * What the checker accepts holds in every ring *)

Require Import List Bool NArith ZArith QArith Lia Setoid Morphisms.
Require Ncring Ncring_tac.
From Fewadds Require Import Definitions Simulation Polynomials.
Import ListNotations.
Close Scope Q_scope.

Lemma compare_words_eq v : forall w, compare_words v w = Eq -> v = w.
Proof.
  induction v as [|x v IH]; intros [|y w]; simpl; try easy.
  destruct (N.compare_spec x y); try easy. intros. f_equal; auto.
Qed.

Section Validity.
  Import Ncring Ncring_initial Ncring_tac.
  Context {R : Type} `{Ring R}.

  (** ** Integers act on the ring *)

  Definition act (c : Z) (x : R) : R := gen_phiZ c * x.

  (* Otherwise the tactic for rings would take the integer for a constant. *)
  Typeclasses Opaque act.

  Instance act_proper c : Proper (_==_ ==> _==_) (act c).
  Proof. intros x y same. unfold act. now rewrite same. Qed.

  Lemma act_add c d x : act (Z.add c d) x == act c x + act d x.
  Proof. unfold act. rewrite (gen_phiZ_add c d). apply ring_distr_l. Qed.

  Lemma act_mul c d x : act (Z.mul c d) x == act c (act d x).
  Proof. unfold act. rewrite (gen_phiZ_mul c d). symmetry. apply ring_mul_assoc. Qed.

  Lemma act_plus c x y : act c (x + y) == act c x + act c y.
  Proof. unfold act. apply ring_distr_r. Qed.

  Lemma act_left c x y : act c x * y == act c (x * y).
  Proof. unfold act. symmetry. apply ring_mul_assoc. Qed.

  Lemma act_right c x y : x * act c y == act c (x * y).
  Proof. unfold act. now rewrite !ring_mul_assoc, (comm R c x). Qed.

  Lemma act_nothing c : act c 0 == 0.
  Proof. unfold act. apply ring_mul_0_r. Qed.

  Lemma act_zero x : act Z0 x == 0.
  Proof. unfold act. apply ring_mul_0_l. Qed.

  Lemma act_one x : act (Zpos xH) x == x.
  Proof. unfold act. apply ring_mul_1_l. Qed.

  Lemma act_negative n x : act (Zneg n) x == - act (Zpos n) x.
  Proof. unfold act. symmetry. apply ring_opp_mul_l. Qed.

  Lemma act_swap c d x : act c (act d x) == act d (act c x).
  Proof. now rewrite <- !act_mul, Z.mul_comm. Qed.

  Lemma numeral_acts n x : numeral n * x == act (Zpos n) x.
  Proof.
    unfold act. enough (same : numeral n == gen_phiZ (Zpos n)) by now rewrite same.
    simpl. rewrite <- same_gen.
    induction n as [n IH|n IH|]; simpl; rewrite ?IH; try reflexivity. apply ring_add_comm.
  Qed.

  Lemma multiple_acts c x : multiple c x == act c x.
  Proof.
    destruct c as [|n|n]; rewrite ?act_zero, ?act_negative; [reflexivity| |];
      destruct n; cbn [multiple]; now rewrite ?numeral_acts, ?act_one.
  Qed.

  Definition cancels (c : Z) : Prop := forall x, act c x == 0 -> x == 0.

  Lemma cancels_one : cancels (Zpos xH).
  Proof. intros x. now rewrite act_one. Qed.

  Lemma cancels_product c d : cancels c -> cancels d -> cancels (Z.mul c d).
  Proof. intros of_c of_d x. rewrite act_mul. auto. Qed.

  Lemma cancels_factor c d : cancels (Z.mul c d) -> cancels d.
  Proof. intros both x is_zero. apply both. now rewrite act_mul, is_zero, act_nothing. Qed.

  (** ** The value of a polynomial *)

  Variable inputs : list R.

  Fixpoint word_value (w : word) : R :=
    match w with [] => 1 | i :: rest => List.nth (N.to_nat i) inputs 0 * word_value rest end.

  Fixpoint value (p : polynomial) : R :=
    match p with [] => 0 | (c, w) :: rest => act c (word_value w) + value rest end.

  Lemma word_value_app v w : word_value (v ++ w) == word_value v * word_value w.
  Proof.
    induction v as [|i v IH]; simpl; [now rewrite ring_mul_1_l|now rewrite IH, ring_mul_assoc].
  Qed.

  Lemma value_merge p : forall q, value (merge p q) == value p + value q.
  Proof.
    induction p as [|[c v] p IHp]; [intros; symmetry; apply ring_add_0_l|].
    induction q as [|[d w] q IHq]; [symmetry; apply ring_add_0_r|].
    simpl in *. destruct (compare_words v w) eqn:order; simpl.
    - apply compare_words_eq in order as <-.
      transitivity (act (Z.add c d) (word_value v) + (value p + value q)).
      + destruct (Z.eqb_spec (Z.add c d) Z0) as [->|]; simpl;
          now rewrite IHp, ?act_zero, ?ring_add_0_l.
      + rewrite act_add. non_commutative_ring.
    - rewrite IHp. apply ring_add_assoc.
    - rewrite IHq. non_commutative_ring.
  Qed.

  Lemma value_prefix c v q : value (prefix c v q) == act c (word_value v * value q).
  Proof.
    induction q as [|[d w] q IH]; simpl; [now rewrite ring_mul_0_r, act_nothing|].
    now rewrite IH, ring_distr_r, act_plus, act_right, act_mul, word_value_app.
  Qed.

  Lemma value_scaled c q : value (prefix c [] q) == act c (value q).
  Proof. rewrite value_prefix. simpl. now rewrite ring_mul_1_l. Qed.

  Lemma value_expand p q : value (expand p q) == value p * value q.
  Proof.
    induction p as [|[c v] p IH]; simpl; [now rewrite ring_mul_0_l|].
    now rewrite value_merge, value_prefix, IH, ring_distr_l, act_left.
  Qed.

  (** ** Fractions *)

  Definition stands_for (f : fraction) (x : R) : Prop :=
    value (above f) == act (below f) x /\ (below f <> Z0 -> cancels (below f)).

  Lemma stands_for_sum f x g y :
    stands_for f x -> stands_for g y -> stands_for (fraction_sum f g) (x + y).
  Proof.
    intros [is_x f_cancels] [is_y g_cancels]. unfold fraction_sum.
    pose proof (Z.ggcd_correct_divisors (below f) (below g)) as divides.
    destruct (Z.ggcd (below f) (below g)) as [common [of_f of_g]], divides as [f_is g_is].
    split; cbn [above below].
    - rewrite value_merge, !value_scaled, is_x, is_y, <- !act_mul, act_plus.
      replace (Z.mul of_f (below g)) with (Z.mul (below f) of_g) by (rewrite f_is, g_is; lia).
      now rewrite (Z.mul_comm of_g).
    - intros nonzero. apply cancels_product; [apply f_cancels; lia|].
      apply (cancels_factor common). rewrite <- g_is. apply g_cancels.
      rewrite g_is. rewrite f_is in nonzero. intros [-> | ->]%Z.mul_eq_0; lia.
  Qed.

  Lemma stands_for_negated f x : stands_for f x -> stands_for (fraction_negated f) (- x).
  Proof.
    intros [is_x f_cancels]. split; auto. cbn [fraction_negated above below].
    now rewrite value_scaled, is_x, act_swap, act_negative, act_one.
  Qed.

  Lemma stands_for_difference f x g y :
    stands_for f x -> stands_for g y -> stands_for (fraction_sum f (fraction_negated g)) (x - y).
  Proof.
    intros is_x is_y. unfold stands_for. rewrite ring_sub_def.
    now apply stands_for_sum, stands_for_negated.
  Qed.

  Variables (denominators : list positive) (inverse : positive -> R).
  Hypothesis inverts : forall d, In d denominators -> numeral d * inverse d == 1.

  Lemma divides_by d x : In d (xH :: denominators) ->
    act (Zpos d) (match d with xH => x | _ => inverse d * x end) == x /\ cancels (Zpos d).
  Proof.
    intros allowed. destruct (Pos.eq_dec d xH) as [->|not_one].
    { split; [apply act_one|apply cancels_one]. }
    assert (undoes : forall y, act (Zpos d) (inverse d * y) == y).
    { intros y. destruct allowed; [congruence|].
      now rewrite <- numeral_acts, ring_mul_assoc, inverts, ring_mul_1_l. }
    split; [destruct d; auto; congruence|].
    intros y is_zero. now rewrite <- (undoes y), <- act_right, is_zero, ring_mul_0_r.
  Qed.

  Lemma symbolic_simulates : simulates (symbolic denominators) (in_ring inverse) stands_for.
  Proof.
    split; unfold respected; cbn [symbolic in_ring nothing plus minus negated scaled times];
      auto using stands_for_sum, stands_for_negated, stands_for_difference.
    - split; cbn [above below]; [now rewrite act_one|auto using cancels_one].
    - intros [n d] f x [is_x f_cancels]. cbn [Qnum Qden].
      destruct (existsb _ _) eqn:allowed; [|split; cbn [above below]; now rewrite ?act_zero].
      apply existsb_exists in allowed as (d' & allowed & same). apply Pos.eqb_eq in same as <-.
      destruct (divides_by d x allowed) as [undoes d_cancels]. split; cbn [above below].
      + rewrite value_scaled, multiple_acts, act_swap, Z.mul_comm, act_mul, is_x.
        do 2 apply act_proper. symmetry. destruct d; exact undoes.
      + intros nonzero. apply cancels_product; auto. apply f_cancels. lia.
    - intros f x g y [is_x f_cancels] [is_y g_cancels]. split; cbn [above below].
      + now rewrite value_expand, is_x, is_y, act_left, act_right, act_mul.
      + intros nonzero. apply cancels_product; [apply f_cancels|apply g_cancels]; lia.
  Qed.

  Lemma symbols_stand_for xs : forall before after, inputs = before ++ xs ++ after ->
    Forall2 stands_for (symbols (length before) (length xs)) xs.
  Proof.
    induction xs as [|x xs IH]; intros before after split; constructor.
    - split; cbn [above below value word_value]; auto using cancels_one.
      rewrite Nat2N.id, split. simpl. now rewrite nth_middle, ring_mul_1_r, ring_add_0_r.
    - rewrite <- (last_length before x). apply (IH _ after). now rewrite <- app_assoc.
  Qed.

  Variable vanishing : Z.
  Hypothesis is_zero : multiple vanishing 1 == 0.

  Lemma vanishes_sound f x : stands_for f x -> vanishes vanishing f = true -> x == 0.
  Proof.
    intros [is_x f_cancels] [nonzero all]%andb_prop. apply f_cancels; [lia|]. rewrite <- is_x.
    clear is_x. induction (above f) as [|[c w] p IH]; simpl in *; [reflexivity|].
    apply andb_prop in all as [->%Z.eqb_eq rest].
    rewrite IH, act_mul, <- (ring_mul_1_l (act _ (word_value w))), <- act_left by assumption.
    now rewrite <- multiple_acts, is_zero, ring_mul_0_l, ring_add_0_l.
  Qed.

  Lemma all_agree_sound fs xs : Forall2 stands_for fs xs ->
    forall gs ys, Forall2 stands_for gs ys -> all_agree vanishing fs gs = true ->
    Forall2 (fun x y => x == y) xs ys.
  Proof.
    induction 1 as [|f x fs xs is_x _ IH]; destruct 1 as [|g y gs ys is_y rest]; try easy.
    intros [first others]%andb_prop. constructor; eauto.
    apply (vanishes_sound _ (x - y)) in first; [|now apply stands_for_difference].
    transitivity (x - y + y); [non_commutative_ring|now rewrite first, ring_add_0_l].
  Qed.
End Validity.

Theorem valid_computes vanishing denominators g p :
  is_valid vanishing denominators g p = true -> computes vanishing denominators g p.
Proof.
  intros valid R ? ? ? ? ? ? ? ? is_ring is_zero inverse inverts a b has_a has_b.
  pose proof (symbolic_simulates (a ++ b) denominators inverse inverts) as same.
  pose proof (symbols_stand_for (a ++ b) a [] b eq_refl) as for_a.
  pose proof (symbols_stand_for (a ++ b) b a []) as for_b. rewrite app_nil_r in for_b.
  unfold is_valid in valid. rewrite <- has_a, <- has_b in valid.
  eapply (all_agree_sound (a ++ b) vanishing is_zero); [| |exact valid].
  - apply same_run; auto.
  - apply same_wanted; auto.
Qed.
