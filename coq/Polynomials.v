(** * The checker: it runs a program on symbols that do not commute *)

Require Import List Bool ZArith QArith.
From Fewadds Require Import Definitions.
Import ListNotations.
Close Scope Q_scope.

(** The symbols of a monomial, in their order. *)
Definition word := list N.

(** Sorted by word, so that like terms meet. No proof relies on that. *)
Definition polynomial := list (Z * word).

Fixpoint compare_words (v w : word) : comparison :=
  match v, w with
  | [], [] => Eq
  | [], _ => Lt
  | _, [] => Gt
  | x :: v', y :: w' => match (x ?= y)%N with Eq => compare_words v' w' | order => order end
  end.

Fixpoint merge (p : polynomial) : polynomial -> polynomial :=
  match p with
  | [] => fun q => q
  | (c, v) :: p' =>
      fix merge_into (q : polynomial) :=
        match q with
        | [] => p
        | (d, w) :: q' =>
            match compare_words v w with
            | Lt => (c, v) :: merge p' q
            | Gt => (d, w) :: merge_into q'
            | Eq => if (c + d =? 0)%Z then merge p' q' else ((c + d)%Z, v) :: merge p' q'
            end
        end
  end.

(** The term c·v times [q]. *)
Definition prefix (c : Z) (v : word) (q : polynomial) : polynomial :=
  map (fun '(d, w) => ((c * d)%Z, v ++ w)) q.

Fixpoint expand (p q : polynomial) : polynomial :=
  match p with [] => [] | (c, v) :: p' => merge (prefix c v q) (expand p' q) end.

(** The denominator 0 marks a value that used a division which is not allowed. *)
Record fraction := Over { above : polynomial; below : Z }.

Definition fraction_sum (f g : fraction) : fraction :=
  let '(_, (of_f, of_g)) := Z.ggcd (below f) (below g)
  in Over (merge (prefix of_g [] (above f)) (prefix of_f [] (above g))) (below f * of_g).

Definition fraction_negated (f : fraction) : fraction := Over (prefix (-1) [] (above f)) (below f).

Definition symbolic (denominators : list positive) : arithmetic fraction := {|
  nothing := Over [] 1;
  plus := fraction_sum;
  minus f g := fraction_sum f (fraction_negated g);
  negated := fraction_negated;
  scaled c f :=
    if existsb (Pos.eqb (Qden c)) (xH :: denominators)
    then Over (prefix (Qnum c) [] (above f)) (Zpos (Qden c) * below f)
    else Over [] 0;
  times f g := Over (expand (above f) (above g)) (below f * below g)
|}.

Definition symbols (first count : nat) : list fraction :=
  map (fun i => Over [(1%Z, [N.of_nat i])] 1) (seq first count).

Definition vanishes (vanishing : Z) (f : fraction) : bool :=
  negb (below f =? 0)%Z && forallb (fun '(c, _) => c =? vanishing * (c / vanishing))%Z (above f).

Fixpoint all_agree (vanishing : Z) (fs gs : list fraction) : bool :=
  match fs, gs with
  | [], [] => true
  | f :: fs', g :: gs' =>
      vanishes vanishing (fraction_sum f (fraction_negated g)) && all_agree vanishing fs' gs'
  | _, _ => false
  end.

Definition is_valid (vanishing : Z) (denominators : list positive) (g : goal) (p : program) : bool :=
  (fun a b => all_agree vanishing (run (symbolic denominators) p a b)
                                  (wanted (symbolic denominators) g a b))
    (symbols 0 (size_a g)) (symbols (size_a g) (size_b g)).
