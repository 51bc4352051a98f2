(** * The syntax of IMP_EXC

    Each piece of syntax has its type as an index, so Coq accepts only
    programs that are well typed. *)

From ImpExc Require Export Values.

(** ** Names *)

(** The main program's variables count as [Global]. A name is [Bound] by
    [for], [catch], [throws] or a quantifier. *)
Inductive scope := Global | Local | Bound.
Scheme Equality for scope.

Record var (t : type) := Var { scope_of : scope; var_name : string }.
Arguments scope_of {t}.
Arguments var_name {t}.

(** The streams are variables with names that no program can spell. *)
Definition inputs := Var (Array Int) Global "inputs()".
Definition consumed := Var Int Global "consumed()".
Definition outputs := Var (Array Int) Global "outputs()".

(** The ways to leave a command early, and what each carries. *)
Inductive label := Exception (name : string) | Breaking | Continuing | Returning.
Record tag (t : type) := Tag { label_of : label }.
Arguments label_of {t}.

Definition DivByZero := Tag Unit (Exception "DivByZero").
Definition IndexOutOfRange := Tag Int (Exception "IndexOutOfRange").
Definition EndOfInput := Tag Unit (Exception "EndOfInput").

(** The name of a function or a procedure from [a] to [r]. *)
Record callee (a r : type) := Callee { callee_name : string }.
Arguments callee_name {a r}.

(** Names for the parts of a tuple. *)
Inductive names : type -> Type :=
| Name {t} (x : var t) : names t
| Names {a b} (x : names a) (y : names b) : names (Pair a b)
| Unnamed {t} : names t.

(** ** Expressions *)

Inductive operator : type -> type -> Type :=
| Negate : operator Int Int
| Abs : operator Int Int
| Power (n : N) : operator Int Int
| Add : operator (Pair Int Int) Int
| Subtract : operator (Pair Int Int) Int
| Multiply : operator (Pair Int Int) Int
| Divide : operator (Pair Int Int) Int
| Modulo : operator (Pair Int Int) Int
| Min : operator (Pair Int Int) Int
| Max : operator (Pair Int Int) Int
| Gcd : operator (Pair Int Int) Int
| Not : operator Bool Bool
| Equal {t} : operator (Pair t t) Bool
| Less : operator (Pair Int Int) Bool
| AtMost : operator (Pair Int Int) Bool
| Greater : operator (Pair Int Int) Bool
| AtLeast : operator (Pair Int Int) Bool
| Divides : operator (Pair Int Int) Bool
| Congruent : operator (Pair Int (Pair Int Int)) Bool
| Nil t : operator Unit (Array t)
| Cons {t} : operator (Pair t (Array t)) (Array t)
| Length {t} : operator (Array t) Int
| Index {t} : operator (Pair (Array t) Int) t
| Fill {t} : operator (Pair Int t) (Array t)
| Append {t} : operator (Pair (Array t) t) (Array t).

Inductive connective := And | Or | Implies.
Inductive quantifier := All | Any.

Inductive expr : type -> Type :=
| Number (n : Z) : expr Int
| Truth (b : bool) : expr Bool
| Text (s : string) : expr Unit (* an argument of [print], or the empty tuple *)
| Lookup {t} (x : var t) : expr t
| Tuple {a b} (x : expr a) (y : expr b) : expr (Pair a b)
| Operate {a r} (op : operator a r) (args : expr a) : expr r
| Connect (c : connective) (p q : expr Bool) : expr Bool
| Conditional {t} (p : expr Bool) (x y : expr t) : expr t
| Apply {a r} (f : callee a r) (args : expr a) : expr r
| Old {t} (e : expr t) : expr t
| Ranged (q : quantifier) (x : var Int) (lo hi : expr Int) (p : expr Bool) : expr Bool
| Unranged (q : quantifier) {t} (x : var t) (p : expr Bool) : expr Bool.

(** ** Commands *)

(** The left side of an assignment. *)
Inductive target : type -> Type :=
| Whole {t} (x : var t) : target t
| Element {t} (a : target (Array t)) (i : expr Int) : target t
| Targets {a b} (x : target a) (y : target b) : target (Pair a b)
| Dropped {t} : target t.

(** The right side of an assignment, or a condition. *)
Inductive source : type -> Type :=
| Compute {t} (e : expr t) : source t
| AnyInt : source Int
| AnyBool : source Bool
| Input : source Int
| Call {a r} (p : callee a r) (args : expr a) : source r
| Sources {a b} (x : source a) (y : source b) : source (Pair a b).

(** Invariants and measures guide the proof, and mean nothing to a run.
    [break], [continue] and [return] are throws. *)
Inductive cmd :=
| Skip
| Assign {t} (x : target t) (v : source t)
| Seq (c d : cmd)
| If (b : source Bool) (c d : cmd)
| While (b : source Bool) (invariants : list (expr Bool)) (measure : list (expr Int)) (c : cmd)
| For (i : var Int) (lo hi : expr Int) (invariants : list (expr Bool)) (c : cmd)
| Throw {t} (e : tag t) (payload : expr t)
| Try (c : cmd) (h : handlers)
| Finally (c last : cmd)
| Assert (p : expr Bool)
| Assume (p : expr Bool)
| Output {t} (args : expr t)
| Ghost (c : cmd)
with handlers :=
| Uncaught
| Catch {t} (e : tag t) (x : names t) (c : cmd) (others : handlers).

(** ** Declarations *)

Record function := {
  function_name : string;
  argument_type : type;
  value_type : type;
  arguments : names argument_type;
  domain : list (expr Bool);
  function_measure : list (expr Int);
  definition : expr value_type }.

Inductive clause :=
| Throws {t} (e : tag t) (x : names t) (conditions : list (expr Bool)).

Inductive kind := MainProgram | Procedure | GhostLemma.

Record procedure := {
  procedure_name : string;
  kind_of : kind;
  parameter_type : type;
  result_type : type;
  parameters : names parameter_type;
  results : names result_type;
  requires : list (expr Bool);
  ensures : list (expr Bool);
  throws : list clause;
  decreases : list (expr Int);
  body : cmd }.

Record program := { functions : list function; procedures : list procedure }.

Definition function_named (p : program) (name : string) : option function :=
  find (fun f => String.eqb name (function_name f)) (functions p).

Definition procedure_named (p : program) (name : string) : option procedure :=
  find (fun q => String.eqb name (procedure_name q)) (procedures p).
