(** * What the theorems mean

    These definitions are all that a referee must read. The rest of the library is proofs, which
    Coq checks. *)

Require Import List Bool ZArith QArith.
Require Ncring.
Import ListNotations.
Close Scope Q_scope.

(** ** Programs *)

Inductive sign := Plus | Minus.

(** A line makes one new value. Values are numbered from 0: the inputs, and then the lines. *)
Inductive line :=
| Zero
| Add (s : sign) (x : N) (t : sign) (y : N)
| Scale (c : Q) (x : N).

(** A linear straight-line program, and the numbers of the values that it gives out. *)
Record circuit := Circuit { lines : list line; outputs : list N }.

(** Only the core is counted. The change of basis runs before it in U and V, and after it in W. *)
Record leg := Leg { change : option circuit; core : circuit }.

(** A bilinear program multiplies each output of U by that of V, and hands the products to W. *)
Inductive program := Linear (u : leg) | Bilinear (u v w : leg).

(** ** Counts *)

Definition is_addition (l : line) : bool :=
  match l with Add _ _ _ _ => true | _ => false end.

Definition is_scaling (l : line) : bool :=
  match l with Scale c _ => negb (Qeq_bool c 1 || Qeq_bool c (-1)) | _ => false end.

Definition counted_lines (p : program) : list line :=
  match p with
  | Linear u => lines (core u)
  | Bilinear u v w => lines (core u) ++ lines (core v) ++ lines (core w)
  end.

Definition additions (p : program) : nat := length (filter is_addition (counted_lines p)).

Definition scalings (p : program) : nat := length (filter is_scaling (counted_lines p)).

Definition multiplications (p : program) : nat :=
  match p with
  | Linear _ => 0
  | Bilinear u v _ => length (combine (outputs (core u)) (outputs (core v)))
  end.

(** ** Goals *)

(** c·a_i, or c·a_i·b_j. *)
Inductive term := Entry (c : Q) (i : N) | Product (c : Q) (i j : N).

(** How many entries a and b have, and the sum that each output must be. *)
Record goal := Sums { size_a : nat; size_b : nat; sums : list (list term) }.

(** An n×m matrix times an m×p matrix, each row by row. *)
Definition matrix_product (n m p : nat) : goal :=
  Sums (n * m) (m * p)
    (map (fun '(i, k) =>
            map (fun j => Product 1 (N.of_nat (i * m + j)) (N.of_nat (j * p + k))) (seq 0 m))
         (list_prod (seq 0 n) (seq 0 p))).

(** ** Running a program *)

(** The operations on values of the type T. *)
Record arithmetic (T : Type) := {
  nothing : T;
  plus : T -> T -> T;
  minus : T -> T -> T;
  negated : T -> T;
  scaled : Q -> T -> T;
  times : T -> T -> T
}.
Arguments nothing {T}. Arguments plus {T}. Arguments minus {T}.
Arguments negated {T}. Arguments scaled {T}. Arguments times {T}.

Section Running.
  Context {T : Type} (ops : arithmetic T).

  (** A value that does not exist is 0. *)
  Definition get (values : list T) (x : N) : T := nth (N.to_nat x) values (nothing ops).

  Definition run_line (values : list T) (l : line) : T :=
    match l with
    | Zero => nothing ops
    | Add Plus x Plus y => plus ops (get values x) (get values y)
    | Add Plus x Minus y => minus ops (get values x) (get values y)
    | Add Minus x Plus y => plus ops (negated ops (get values x)) (get values y)
    | Add Minus x Minus y => minus ops (negated ops (get values x)) (get values y)
    | Scale c x => scaled ops c (get values x)
    end.

  Fixpoint run_lines (ls : list line) (values : list T) : list T :=
    match ls with
    | [] => values
    | l :: rest => run_lines rest (values ++ [run_line values l])
    end.

  Definition run_circuit (c : circuit) (inputs : list T) : list T :=
    map (get (run_lines (lines c) inputs)) (outputs c).

  Definition run_change (l : leg) (inputs : list T) : list T :=
    match change l with Some c => run_circuit c inputs | None => inputs end.

  Definition run_before (l : leg) (inputs : list T) := run_circuit (core l) (run_change l inputs).

  Definition run_after (l : leg) (inputs : list T) := run_change l (run_circuit (core l) inputs).

  Definition multiply (left right : list T) : list T :=
    map (fun '(x, y) => times ops x y) (combine left right).

  Definition run (p : program) (a b : list T) : list T :=
    match p with
    | Linear u => run_before u a
    | Bilinear u v w => run_after w (multiply (run_before u a) (run_before v b))
    end.

  Definition term_value (a b : list T) (t : term) : T :=
    match t with
    | Entry c i => scaled ops c (get a i)
    | Product c i j => scaled ops c (times ops (get a i) (get b j))
    end.

  Definition wanted (g : goal) (a b : list T) : list T :=
    map (fun terms => fold_right (plus ops) (nothing ops) (map (term_value a b) terms)) (sums g).
End Running.

(** ** Computing a goal in every ring *)

(** [Ring] is the standard library's ring with 1, which need not be commutative. *)
Section InRing.
  Import Ncring.
  Context {R : Type} `{Ring R}.

  (** A positive number, from its binary digits. *)
  Fixpoint numeral (n : positive) : R :=
    match n with
    | xH => 1
    | xO half => (1 + 1) * numeral half
    | xI half => (1 + 1) * numeral half + 1
    end.

  Definition multiple (c : Z) (x : R) : R :=
    match c with
    | Z0 => 0
    | Zpos xH => x
    | Zneg xH => - x
    | Zpos n => numeral n * x
    | Zneg n => - (numeral n * x)
    end.

  Definition in_ring (inverse : positive -> R) : arithmetic R := {|
    nothing := 0;
    plus x y := x + y;
    minus x y := x - y;
    negated x := - x;
    scaled c x := multiple (Qnum c) (match Qden c with xH => x | d => inverse d * x end);
    times x y := x * y
  |}.

  (** In this ring the program gives what the goal wants, provided that [vanishing] is 0 there
      and that the [denominators] have inverses. *)
  Definition computes_here (vanishing : Z) (denominators : list positive) g p : Prop :=
    multiple vanishing 1 == 0 ->
    forall inverse, (forall d, In d denominators -> numeral d * inverse d == 1) ->
    forall a b, length a = size_a g -> length b = size_b g ->
    Forall2 (fun x y => x == y) (run (in_ring inverse) p a b) (wanted (in_ring inverse) g a b).
End InRing.

(** Over Z this is [computes 0 []], over F2 [computes 2 []], and with halves [computes 0 [2]]. *)
Definition computes (vanishing : Z) (denominators : list positive) (g : goal) (p : program) :=
  forall (R : Type) `(Ncring.Ring R), computes_here (R := R) vanishing denominators g p.

(** ** The programs that a lower bound is about *)

(** Arithmetic mod 2, for constants with odd denominators. *)
Definition bits : arithmetic bool := {|
  nothing := false;
  plus := xorb;
  minus := xorb;
  negated x := x;
  scaled c x := Z.odd (Qnum c) && x;
  times := andb
|}.

(** This asks less than [computes] does, so a bound for such programs says more. *)
Definition computes_mod_two (g : goal) (p : program) : Prop :=
  forall a b, length a = size_a g -> length b = size_b g -> run bits p a b = wanted bits g a b.

Inductive basis := Fixed | Free.

(** A fixed basis has no change. A free one may hand [size] values to or from the core. *)
Definition allows (model : basis) (l : leg) (size : nat) (handed : circuit -> list N) : bool :=
  match change l, model with
  | None, _ => true
  | Some _, Fixed => false
  | Some c, Free => length (handed c) <=? size
  end.

Definition is_in_basis (model : basis) (g : goal) (p : program) : bool :=
  match p with
  | Linear u => allows model u (size_a g) outputs
  | Bilinear u v w =>
      allows model u (size_a g) outputs && allows model v (size_b g) outputs
      && allows model w (length (sums g)) (fun _ => outputs (core w))
  end.

(** The two factors of each product, as sums of entries of a and of b. A plain matrix has none. *)
Inductive products := NoProducts | Factors (left right : list (list term)).

Definition has_products (g : goal) (ps : products) (p : program) : Prop :=
  match ps, p with
  | NoProducts, Linear _ => True
  | Factors lefts rights, Bilinear u v _ =>
      computes_mod_two (Sums (size_a g) 0 lefts) (Linear u)
      /\ computes_mod_two (Sums (size_b g) 0 rights) (Linear v)
  | _, _ => False
  end.

(** A program for these products. Nothing is asked of its lines, or of how W sums the products. *)
Definition is_program_for (g : goal) (ps : products) (model : basis) (p : program) : Prop :=
  computes_mod_two g p /\ has_products g ps p /\ is_in_basis model g p = true.
