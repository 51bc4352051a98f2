(** * Types, values and the operations on them

    [Values], [Syntax], [Semantics] and [Notations] are what a reader of a
    certificate must audit. They hold definitions only. *)

From Coq Require Export ZArith String List.
From Coq Require Import ClassicalEpsilon.
Export ListNotations.
Global Open Scope Z_scope.

(** Tuples carry arguments, results and the values of an exception. They nest
    to the right, and the empty one is [Unit]. *)
Inductive type := Int | Bool | Array (t : type) | Unit | Pair (a b : type).

Fixpoint val (t : type) : Type :=
  match t with
  | Int => Z
  | Bool => bool
  | Array t => list (val t)
  | Unit => unit
  | Pair a b => val a * val b
  end.

(** What a local variable starts as. *)
Fixpoint zero (t : type) : val t :=
  match t with
  | Int => 0
  | Bool => false
  | Array _ => []
  | Unit => tt
  | Pair a b => (zero a, zero b)
  end.

Definition type_eq_dec (a b : type) : {a = b} + {a <> b}.
Proof. decide equality. Defined.

(** [v] itself if the two types are one, and else [otherwise]. *)
Definition cast {a b} (v : val a) (otherwise : val b) : val b :=
  match type_eq_dec a b with
  | left same => match same with eq_refl => v end
  | right _ => otherwise
  end.

Fixpoint pairwise {A} (same : A -> A -> bool) (x y : list A) : bool :=
  match x, y with
  | [], [] => true
  | u :: x, v :: y => same u v && pairwise same x y
  | _, _ => false
  end.

Fixpoint equal (t : type) : val t -> val t -> bool :=
  match t with
  | Int => Z.eqb
  | Bool => Bool.eqb
  | Array t => pairwise (equal t)
  | Unit => fun _ _ => true
  | Pair a b => fun x y => equal a (fst x) (fst y) && equal b (snd x) (snd y)
  end%bool.

(** Division is Euclidean: [0 <= remainder a b < |b|] unless [b] is 0. *)
Definition quotient (a b : Z) : Z := Z.sgn b * (a / Z.abs b).
Definition remainder (a b : Z) : Z := a mod Z.abs b.
Definition divides (d n : Z) : bool := remainder n d =? 0.

(** Arrays. Outside its range, [get] gives [zero] and [set] changes nothing. *)
Definition len t (a : list (val t)) : Z := Z.of_nat (length a).

Fixpoint get t (a : list (val t)) (i : Z) : val t :=
  match a with [] => zero t | v :: a => if i =? 0 then v else get t a (i - 1) end.

Fixpoint set t (a : list (val t)) (i : Z) (v : val t) : list (val t) :=
  match a with [] => [] | u :: a => if i =? 0 then v :: a else u :: set t a (i - 1) v end.

Definition fill t (n : Z) (v : val t) : list (val t) := repeat v (Z.to_nat n).
Definition append t (a : list (val t)) (v : val t) : list (val t) := a ++ [v].

(** The truth of a proposition. Only a quantifier with no range needs it. *)
Definition decide (P : Prop) : bool := if excluded_middle_informative P then true else false.
