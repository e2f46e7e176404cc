(** * A program over Z, or with odd denominators, reduces mod 2 *)

Require Import List Bool ZArith QArith Morphisms.
Require Ncring.
From Fewadds Require Import Definitions Simulation Polynomials Validity.
Import ListNotations.
Close Scope Q_scope.

Definition bit_operations : @Ncring.Ring_ops bool false true xorb andb xorb (fun x => x) eq.
Proof. constructor. Defined.

Lemma bits_are_a_ring : Ncring.Ring (Ro := bit_operations).
Proof.
  constructor; try exact eq_equivalence; cbv; try (intros; subst; reflexivity);
    now repeat intros [].
Qed.

Lemma numeral_mod_two n : numeral (Ro := bit_operations) n = Z.odd (Zpos n).
Proof. now destruct n. Qed.

Lemma multiple_mod_two c x : multiple (Ro := bit_operations) c x = Z.odd c && x.
Proof. now destruct c as [|[]|[]]. Qed.

Lemma bits_simulate : simulates (in_ring (Ro := bit_operations) (fun _ => true)) bits eq.
Proof.
  split; unfold respected; intros; subst; try reflexivity.
  cbn [scaled in_ring bits]. rewrite multiple_mod_two. now destruct (Qden c).
Qed.

Lemma Forall2_is_eq {A} (xs ys : list A) : Forall2 eq xs ys <-> xs = ys.
Proof. rewrite <- (map_id xs) at 2. apply (Forall2_is_map (fun x => x)). Qed.

Theorem reduces_mod_two vanishing denominators g p :
  computes vanishing denominators g p ->
  Z.even vanishing && forallb (fun d => Z.odd (Zpos d)) denominators = true ->
  computes_mod_two g p.
Proof.
  intros everywhere [is_even are_odd]%andb_prop a b has_a has_b.
  assert (same : forall xs : list bool, Forall2 eq xs xs) by (intros; now apply Forall2_is_eq).
  rewrite <- (proj1 (Forall2_is_eq _ _) (same_run _ _ _ bits_simulate p _ _ _ _ (same a) (same b))).
  rewrite <- (proj1 (Forall2_is_eq _ _) (same_wanted _ _ _ bits_simulate g _ _ _ _ (same a) (same b))).
  apply Forall2_is_eq, (everywhere bool _ _ _ _ _ _ _ _ bits_are_a_ring); auto.
  - rewrite multiple_mod_two, <- Z.negb_even, is_even. reflexivity.
  - intros d listed. rewrite numeral_mod_two, (proj1 (forallb_forall _ _) are_odd d listed).
    reflexivity.
Qed.

(** ** Checking that a program is one for these products *)

Definition is_valid_mod_two (denominators : list positive) (g : goal) (p : program) : bool :=
  is_valid 2 denominators g p && forallb (fun d => Z.odd (Zpos d)) denominators.

Definition is_in_scope (denominators : list positive) g ps model p : bool :=
  is_valid_mod_two denominators g p && is_in_basis model g p &&
  match ps, p with
  | NoProducts, Linear _ => true
  | Factors lefts rights, Bilinear u v _ =>
      is_valid_mod_two denominators (Sums (size_a g) 0 lefts) (Linear u)
      && is_valid_mod_two denominators (Sums (size_b g) 0 rights) (Linear v)
  | _, _ => false
  end.

Theorem in_scope denominators g ps model p :
  is_in_scope denominators g ps model p = true -> is_program_for g ps model p.
Proof.
  assert (sound : forall g p, is_valid_mod_two denominators g p = true -> computes_mod_two g p).
  { intros ? ? [valid%valid_computes odd]%andb_prop. now apply (reduces_mod_two _ _ _ _ valid). }
  intros [[valid allowed]%andb_prop factors]%andb_prop. repeat split; auto.
  destruct ps, p; try easy. apply andb_prop in factors as []. split; auto.
Qed.
