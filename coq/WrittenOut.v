(** * From [computes] to a theorem over Z that names each value, and needs no definition *)

Require Import List ZArith QArith Setoid.
Require Ncring Ncring_tac.
From Fewadds Require Import Definitions Validity.
Import ListNotations.
Close Scope Q_scope.

Section WrittenOut.
  Import Ncring Ncring_tac.
  Context {R : Type} `{Ring R}.

  Definition integers : arithmetic R := in_ring (fun _ => 0).

  (** As [term_value], with the brackets where they fall when the term is written down. *)
  Definition written_term (a b : list R) (t : term) : R :=
    match t with
    | Product (Qmake (Zneg ((xO _ | xI _) as n)) xH) i j =>
        - (numeral n * get integers a i * get integers b j)
    | Product (Qmake c xH) i j => multiple c (get integers a i) * get integers b j
    | _ => term_value integers a b t
    end.

  Definition written_sum (terms : list R) : R :=
    match terms with [] => 0 | first :: rest => fold_left (fun x y => x + y) rest first end.

  Fixpoint all_equal (xs ys : list R) : Prop :=
    match xs, ys with
    | x :: nil, y :: nil => x == y
    | x :: xs', y :: ys' => x == y /\ all_equal xs' ys'
    | _, _ => True
    end.

  Lemma written_term_is a b t : written_term a b t == term_value integers a b t.
  Proof.
    destruct t as [|[c d] i j]; [reflexivity|].
    destruct c as [|[]|[]], d; try reflexivity;
      cbn [written_term term_value integers in_ring scaled times multiple Qnum Qden];
      non_commutative_ring.
  Qed.

  Lemma written_sum_is a b terms :
    written_sum (map (written_term a b) terms)
    == fold_right (fun x y => x + y) 0 (map (term_value integers a b) terms).
  Proof.
    destruct terms as [|first rest]; [reflexivity|]. cbn [map written_sum fold_right].
    rewrite <- written_term_is. generalize (written_term a b first).
    induction rest as [|t rest IH]; intros so_far; cbn [map fold_left fold_right].
    - symmetry. apply ring_add_0_r.
    - now rewrite IH, written_term_is, ring_add_assoc.
  Qed.

  Theorem written_out g p a b :
    computes Z0 [] g p -> length a = size_a g -> length b = size_b g ->
    all_equal (run integers p a b)
              (map (fun terms => written_sum (map (written_term a b) terms)) (sums g)).
  Proof.
    intros everywhere has_a has_b.
    assert (here : Forall2 (fun x y => x == y) (run integers p a b) (wanted integers g a b)).
    { apply (everywhere R _ _ _ _ _ _ _ _ H); [reflexivity|contradiction|assumption..]. }
    revert here. unfold wanted. generalize (run integers p a b).
    induction (sums g) as [|terms rest IH]; intros [|x others] here; try exact I;
      inversion_clear here as [|? ? ? ? first later].
    apply IH in later. rewrite <- written_sum_is in first.
    destruct others, rest; [exact first|exact (conj first later)..].
  Qed.
End WrittenOut.
