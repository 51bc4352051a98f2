(** * The variables, exceptions and operators of a theorem

    The reader of a theorem's certificate audits this file. It holds
    definitions only. *)

From ImpExc Require Export Terms.

(** Among terms, [bool] is [unit + unit]. *)
Fixpoint carrier (t : type) : Type :=
  match t with Bool => boolean | Pair a b => carrier a * carrier b | _ => val t end.

Fixpoint inward (t : type) : val t -> carrier t :=
  match t with
  | Bool => truth
  | Pair a b => fun v => (inward a (fst v), inward b (snd v))
  | _ => fun v => v
  end.

Fixpoint outward (t : type) : carrier t -> val t :=
  match t with
  | Bool => fun v => if v then true else false
  | Pair a b => fun v => (outward a (fst v), outward b (snd v))
  | _ => fun v => v
  end.

Definition the_location (t : type) (name : string) : location (carrier t) :=
  let x := variable (Var t Global name) in
  Location (fun w => inward t (fetch x w)) (fun v => deposit x (outward t v)).

Definition the_exception (t : type) (name : string) : exception (carrier t) :=
  let e := tagged (Tag t (Exception name)) in
  Wrapping (fun v => wrap e (outward t v)) (fun x => option_map (inward t) (unwrap e x)).

(** ** Operators *)

Definition applying {a r} (f : val a -> val r) : term (carrier a) (carrier r) :=
  Term.pure (fun v => inward r (f (outward a v))).

(** An operator that may fail gives its result on the left, or else what it would throw. *)
Definition attempting {a r} e (f : val a -> val r + val e) : term (carrier a) (carrier r + carrier e) :=
  Term.pure (fun v => match f (outward a v) with inl u => inl (inward r u) | inr u => inr (inward e u) end).

Definition checked {a r} e (op : operator a r) (args : val a) : val r + val e :=
  match fault op args with None => inl (compute op args) | Some (Exit _ v) => inr (cast v (zero e)) end.

(** In a chain, a comparison gives its right operand if it holds. *)
Definition chained {t} (compare : val (Pair t t) -> val Bool) (args : val (Pair t t)) : val t + val Unit :=
  if compare args then inl (snd args) else inr tt.

Definition differs t (args : val (Pair t t)) : val Bool := negb (compute Equal args).
Definition power (args : val (Pair Int Int)) : val Int := fst args ^ snd args.

(** An array literal: its last element, or its first and the others. *)
Definition last_element t (v : val t) : val (Array t) := [v].
Definition first_element {t p} (others : val p -> val (Array t)) (args : val (Pair t p)) : val (Array t) :=
  fst args :: others (snd args).

(** [store] takes an array, its indices and a value. It replaces the whole, or goes within by one index. *)
Definition store_whole t (args : val (Pair t t)) : val t + val Int := inl (snd args).
Definition store_within {t p} (next : val (Pair t p) -> val t + val Int) (args : val (Pair (Array t) (Pair Int p)))
  : val (Array t) + val Int :=
  let '(a, (i, rest)) := args in
  match checked Int (@Index t) (a, i) with
  | inl part => match next (part, rest) with inl v => inl (set t a i v) | inr i => inr i end
  | inr i => inr i
  end.

(** A call, a quantifier or the like stands for every term that meets the conditions of its decoration. *)
Definition meets (conditions : list condition) {X Y} (f : term X Y) : Prop :=
  Forall (fun c => obeys c (denote f)) conditions.
