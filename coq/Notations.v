(** * Programs as they are written

    Between [<{] and [}>], a routine reads much as in its source. Each notation
    only abbreviates a piece of [Syntax]. A lower level binds more tightly. *)

From ImpExc Require Import Syntax.

Declare Custom Entry expression.
Declare Custom Entry arguments.
Declare Custom Entry expressions.
Declare Custom Entry names.
Declare Custom Entry target.
Declare Custom Entry source.
Declare Custom Entry command.
Declare Custom Entry otherwise.
Declare Custom Entry handlers.
Declare Custom Entry clause.
Declare Custom Entry clauses.

(** ** Expressions *)

Coercion Number : Z >-> expr.
Coercion Truth : bool >-> expr.
Coercion Text : string >-> expr.
Coercion Lookup : var >-> expr.

Notation binary op x y := (Operate op (Tuple x y)).
Notation both p q := (Connect And p q).

Notation "x" := x (in custom expression at level 0, x constr at level 0).
Notation "( x )" := x (in custom expression at level 0, x at level 99).
Notation "x , y" := (Tuple x y) (in custom expression at level 100, right associativity).
Notation "()" := (Text "") (in custom arguments at level 0).
Notation "( x )" := x (in custom arguments at level 0, x custom expression at level 100).

Notation "'abs' x" := (Operate Abs x) (in custom expression at level 0, x custom arguments).
Notation "'min' x" := (Operate Min x) (in custom expression at level 0, x custom arguments).
Notation "'max' x" := (Operate Max x) (in custom expression at level 0, x custom arguments).
Notation "'gcd' x" := (Operate Gcd x) (in custom expression at level 0, x custom arguments).
Notation "'divides' x" := (Operate Divides x) (in custom expression at level 0, x custom arguments).
Notation "'len' x" := (Operate Length x) (in custom expression at level 0, x custom arguments).
Notation "'array' x" := (Operate Fill x) (in custom expression at level 0, x custom arguments).
Notation "'append' x" := (Operate Append x) (in custom expression at level 0, x custom arguments).
Notation "'old' x" := (Old x) (in custom expression at level 0, x custom arguments).
Notation "'empty' t" := (Operate (Nil t) (Text "")) (in custom expression at level 0, t constr at level 0).
Notation "[ x , .. , y ]" := (Operate Cons (Tuple x .. (Operate Cons (Tuple y (Operate (Nil _) (Text "")))) ..))
  (in custom expression at level 0, x at level 99, y at level 99).

Notation "f x" := (Apply f x) (in custom expression at level 1, left associativity, x custom arguments).
Notation "a [ i ]" := (binary Index a i) (in custom expression at level 1, left associativity, i at level 99).
Notation "x ^ n" := (Operate (Power n) x) (in custom expression at level 30, n constr at level 0).
Notation "- x" := (Operate Negate x) (in custom expression at level 35, right associativity).
Notation "x * y" := (binary Multiply x y) (in custom expression at level 40, left associativity).
Notation "x / y" := (binary Divide x y) (in custom expression at level 40, left associativity).
Notation "x % y" := (binary Modulo x y) (in custom expression at level 40, left associativity).
Notation "x + y" := (binary Add x y) (in custom expression at level 50, left associativity).
Notation "x - y" := (binary Subtract x y) (in custom expression at level 50, left associativity).

Notation "x == y" := (binary Equal x y) (in custom expression at level 70).
Notation "x != y" := (Operate Not (binary Equal x y)) (in custom expression at level 70).
Notation "x < y" := (binary Less x y) (in custom expression at level 70).
Notation "x <= y" := (binary AtMost x y) (in custom expression at level 70).
Notation "x > y" := (binary Greater x y) (in custom expression at level 70).
Notation "x >= y" := (binary AtLeast x y) (in custom expression at level 70).
Notation "x < y < z" := (both (binary Less x y) (binary Less y z))
  (in custom expression at level 70, y at next level).
Notation "x < y <= z" := (both (binary Less x y) (binary AtMost y z))
  (in custom expression at level 70, y at next level).
Notation "x <= y < z" := (both (binary AtMost x y) (binary Less y z))
  (in custom expression at level 70, y at next level).
Notation "x <= y <= z" := (both (binary AtMost x y) (binary AtMost y z))
  (in custom expression at level 70, y at next level).
Notation "x ≡ y 'mod' m" := (binary Congruent x (Tuple y m))
  (in custom expression at level 70, y at next level).
Notation "x ≢ y 'mod' m" := (Operate Not (binary Congruent x (Tuple y m)))
  (in custom expression at level 70, y at next level).

Notation "! p" := (Operate Not p) (in custom expression at level 75, right associativity).
Notation "p && q" := (Connect And p q) (in custom expression at level 80, left associativity).
Notation "p || q" := (Connect Or p q) (in custom expression at level 85, left associativity).
Notation "p ==> q" := (Connect Implies p q) (in custom expression at level 90, right associativity).
Notation "p <==> q" := (binary (@Equal Bool) p q) (in custom expression at level 95).

(** The range [lo until hi] has [lo], and not [hi]. *)
Notation "'if' p 'then' x 'else' y" := (Conditional p x y)
  (in custom expression at level 99, p at level 99, x at level 99, y at level 99).
Notation "'forall' i 'in' lo 'until' hi :: p" := (Ranged All i lo hi p)
  (in custom expression at level 99, i constr at level 0, lo at level 50, hi at level 50, p at level 99).
Notation "'exists' i 'in' lo 'until' hi :: p" := (Ranged Any i lo hi p)
  (in custom expression at level 99, i constr at level 0, lo at level 50, hi at level 50, p at level 99).
Notation "'forall' x :: p" := (Unranged All x p)
  (in custom expression at level 99, x constr at level 0, p at level 99).
Notation "'exists' x :: p" := (Unranged Any x p)
  (in custom expression at level 99, x constr at level 0, p at level 99).

(** The clauses of a contract or a loop, or the parts of a measure. *)
Notation "[ ]" := nil (in custom expressions at level 0).
Notation "[ x ; .. ; y ]" := (@cons (expr _) x .. (@cons (expr _) y nil) ..)
  (in custom expressions at level 0, x custom expression at level 99, y custom expression at level 99).

(** ** Commands *)

Notation "()" := (@Unnamed Unit) (in custom names at level 0).
Notation "( '_' )" := Unnamed (in custom names at level 0).
Notation "( x )" := x (in custom names at level 0, x at level 100).
Notation "x" := (Name x) (in custom names at level 0, x global).
Notation "x , y" := (Names x y) (in custom names at level 100, right associativity).

Notation "x" := (Whole x) (in custom target at level 0, x global).
Notation "a [ i ]" := (Element a i)
  (in custom target at level 1, left associativity, i custom expression at level 99).
Notation "x , y" := (Targets x y) (in custom target at level 100, right associativity).

(** [any_int] and [any_bool] are the star of the source. *)
Notation "e" := (Compute e) (in custom source at level 0, e custom expression at level 99).
Notation "'any_int'" := AnyInt (in custom source at level 0).
Notation "'any_bool'" := AnyBool (in custom source at level 0).
Notation "'call' p x" := (Call p x) (in custom source at level 0, p constr at level 0, x custom arguments).
Notation "x , y" := (Sources x y) (in custom source at level 100, right associativity).

Notation "c ;; d" := (Seq c d) (in custom command at level 100, right associativity).
Notation "'skip'" := Skip (in custom command at level 1).
Notation "'break'" := (Throw (Tag Unit Breaking) (Text "")) (in custom command at level 1).
Notation "'continue'" := (Throw (Tag Unit Continuing) (Text "")) (in custom command at level 1).
Notation "'return'" := (Throw (Tag Unit Returning) (Text "")) (in custom command at level 1).
Notation "'throw' e x" := (Throw e x) (in custom command at level 1, e constr at level 0, x custom arguments).
Notation "x ::= v" := (Assign x v) (in custom command at level 1, x custom target, v custom source).
Notation "'call' p x" := (Assign Dropped (Call p x))
  (in custom command at level 1, p constr at level 0, x custom arguments).
Notation "'read' x" := (Assign x Input) (in custom command at level 1, x custom target).
Notation "'print' x" := (Output x) (in custom command at level 1, x custom arguments).
Notation "'assert' p" := (Assert p) (in custom command at level 1, p custom expression at level 99).
Notation "'assume' p" := (Assume p) (in custom command at level 1, p custom expression at level 99).
Notation "'ghost' c" := (Ghost c) (in custom command at level 1, c at level 1).

Notation "'if' b 'then' c d" := (If b c d)
  (in custom command at level 1, b custom source, c at level 100, d custom otherwise).
Notation "'elif' b 'then' c d" := (If b c d)
  (in custom otherwise at level 0, b custom source, c custom command, d custom otherwise).
Notation "'else' c 'end'" := c (in custom otherwise at level 0, c custom command).
Notation "'end'" := Skip (in custom otherwise at level 0).

Notation "'while' b 'invariant' p 'decreases' m 'do' c 'end'" := (While b p m c)
  (in custom command at level 1, b custom source, p custom expressions, m custom expressions, c at level 100).
Notation "'for' i 'in' lo 'until' hi 'invariant' p 'do' c 'end'" := (For i lo hi p c)
  (in custom command at level 1, i constr at level 0, lo custom expression at level 50,
   hi custom expression at level 50, p custom expressions, c at level 100).

Notation "'try' c 'end'" := c (in custom command at level 1, c at level 100).
Notation "'try' c h 'end'" := (Try c h) (in custom command at level 1, c at level 100, h custom handlers).
Notation "'try' c 'finally' d 'end'" := (Finally c d) (in custom command at level 1, c at level 100, d at level 100).
Notation "'try' c h 'finally' d 'end'" := (Finally (Try c h) d)
  (in custom command at level 1, c at level 100, h custom handlers, d at level 100).
Notation "'catch' e x => c" := (Catch e x c Uncaught)
  (in custom handlers at level 0, e constr at level 0, x custom names at level 0, c custom command).
Notation "'catch' e x => c h" := (Catch e x c h)
  (in custom handlers at level 0, e constr at level 0, x custom names at level 0, c custom command, h at level 0).

(** ** Declarations *)

Notation "e x => p" := (Throws e x p)
  (in custom clause at level 0, e global, x custom names at level 0, p custom expressions).
Notation "[ ]" := nil (in custom clauses at level 0).
Notation "[ x ; .. ; y ]" := (cons x .. (cons y nil) ..) (in custom clauses at level 0, x custom clause, y custom clause).

Notation "<{ 'function' name x 'requires' p 'decreases' m := e }>" := (Build_function name _ _ x p m e)
  (at level 0, name at level 0, x custom names at level 0, p custom expressions, m custom expressions,
   e custom expression at level 99).

Notation "<{ kind name x 'returns' y 'requires' p 'ensures' q 'throws' t 'decreases' m 'do' c 'end' }>" :=
  (Build_procedure name kind _ _ x y p q t m c)
  (at level 0, kind global, name at level 0, x custom names at level 0, y custom names at level 0,
   p custom expressions, q custom expressions, t custom clauses, m custom expressions, c custom command).
