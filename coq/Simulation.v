(** * A program does the same in two arithmetics whose operations correspond *)

Require Import List ZArith QArith.
From Fewadds Require Import Definitions.
Import ListNotations.
Close Scope Q_scope.

Lemma Forall2_map_both {A B C} (related : B -> C -> Prop) f g (items : list A) :
  (forall x, related (f x) (g x)) -> Forall2 related (map f items) (map g items).
Proof. induction items; simpl; auto. Qed.

Lemma Forall2_is_map {A B} (f : A -> B) xs ys : Forall2 (fun x y => f x = y) xs ys <-> map f xs = ys.
Proof.
  split.
  - induction 1; simpl; congruence.
  - intros <-. induction xs; simpl; auto.
Qed.

Section Simulation.
  Context {A B : Type} (one : arithmetic A) (other : arithmetic B) (related : A -> B -> Prop).

  Definition respected (f : A -> A -> A) (g : B -> B -> B) : Prop :=
    forall x x' y y', related x x' -> related y y' -> related (f x y) (g x' y').

  Record simulates : Prop := {
    same_nothing : related (nothing one) (nothing other);
    same_plus : respected (plus one) (plus other);
    same_minus : respected (minus one) (minus other);
    same_negated : forall x x', related x x' -> related (negated one x) (negated other x');
    same_scaled : forall c x x', related x x' -> related (scaled one c x) (scaled other c x');
    same_times : respected (times one) (times other)
  }.

  Hypothesis same : simulates.
  Notation alike := (Forall2 related).

  Lemma same_get xs ys i : alike xs ys -> related (get one xs i) (get other ys i).
  Proof.
    unfold get. intros all. generalize (N.to_nat i).
    induction all; intros [|n]; simpl; auto; apply same.
  Qed.

  Lemma same_circuit c xs ys : alike xs ys -> alike (run_circuit one c xs) (run_circuit other c ys).
  Proof.
    intros all. apply Forall2_map_both. intros i. apply same_get. revert xs ys all.
    induction (lines c) as [|l rest IH]; intros xs ys all; simpl; auto.
    apply IH, Forall2_app; auto. constructor; auto.
    destruct same. unfold respected in *.
    destruct l as [|[] x [] y|k x]; simpl; auto using same_get.
  Qed.

  Lemma same_change l xs ys : alike xs ys -> alike (run_change one l xs) (run_change other l ys).
  Proof. unfold run_change. destruct (change l); auto using same_circuit. Qed.

  Lemma same_before l xs ys : alike xs ys -> alike (run_before one l xs) (run_before other l ys).
  Proof. intros. now apply same_circuit, same_change. Qed.

  Lemma same_multiply xs xs' : alike xs xs' ->
    forall ys ys', alike ys ys' -> alike (multiply one xs ys) (multiply other xs' ys').
  Proof.
    unfold multiply. induction 1; destruct 1; simpl; constructor; auto. now apply same.
  Qed.

  Lemma same_run p a a' b b' :
    alike a a' -> alike b b' -> alike (run one p a b) (run other p a' b').
  Proof.
    intros. destruct p; simpl; auto using same_before.
    apply same_change, same_circuit, same_multiply; now apply same_before.
  Qed.

  Lemma same_wanted g a a' b b' :
    alike a a' -> alike b b' -> alike (wanted one g a b) (wanted other g a' b').
  Proof.
    intros. apply Forall2_map_both. destruct same. unfold respected in *.
    intros terms. induction terms as [|[]]; simpl; auto 6 using same_get.
  Qed.
End Simulation.
