(** * From programs to decorated terms

    This follows docs/logic.md. A Boolean is a [bool] until [truth] makes a sum
    of it for a test. [Agreement] shows that a term means what its command does. *)

From ImpExc Require Export Terms.
Import (notations) Term.
Local Open Scope term_scope.

(** ** Derived forms *)

Definition branch {X Y} (test : term X bool) (yes no : term unit Y) : term X Y := ⟦yes | no⟧ ∘ Term.pure truth ∘ test.

(** Runs a command, and passes its own argument on. *)
Definition keeping {X} (c : term unit unit) : term X X := Term.pi1 ∘ ⟨Term.id, c ∘ Term.forget⟩.

(** [f], with the exception [e] turned into a case of a sum. *)
Definition catching {X Y V} (e : exception V) (f : term X Y) : term X (Y + V) := Term.try (Term.inl ∘ f) e Term.inr.

Definition finally {X Y} (f : term X Y) (last : term unit unit) : term X Y :=
  ⟦Term.id | Term.throw anything⟧ ∘ keeping last ∘ catching anything f.

(** A jump is a private exception, which is caught where it lands. *)
Definition landed (l : label) (c : term unit unit) : term unit unit := Term.try c (tagged (Tag Unit l)) Term.id.

Definition looped (test : term unit bool) (c step : term unit unit) : term unit unit :=
  landed Breaking (Term.loop (Term.pure truth ∘ test) (step ∘ landed Continuing c)).

Definition increment (x : var Int) : term unit unit :=
  Term.update (variable x) ∘ Term.pure (fun n => n + 1) ∘ Term.lookup (variable x).

(** Stores the parts of a tuple, from left to right. *)
Fixpoint binding {t} (x : names t) : term (val t) unit :=
  match x with
  | Name x => Term.update (variable x)
  | Names x y => binding y ∘ Term.pi1 ∘ ⟨Term.pi2, binding x ∘ Term.pi1⟩
  | Unnamed => Term.forget
  end.

(** Stores the second of two bounds in a private location, and passes the first on. *)
Definition bounding (n : nat) : term (Z * Z) Z := Term.pi1 ∘ ⟨Term.pi1, Term.update (private n) ∘ Term.pi2⟩.

Definition read : term unit Z :=
  let stream := ⟨Term.lookup (variable inputs), Term.lookup (variable consumed)⟩ in
  branch (Term.pure (fun '(all, next) => next <? len Int all) ∘ stream)
    (keeping (increment consumed) ∘ Term.pure (fun '(all, next) => get Int all next) ∘ stream)
    (Term.throw (tagged EndOfInput)).

Definition print (t : type) : term (val t) unit :=
  Term.update (variable outputs) ∘ Term.pure (fun '(v, out) => printing t v out)
    ∘ ⟨Term.id, Term.lookup (variable outputs) ∘ Term.forget⟩.

(** ** Primitives *)

Definition concluded {Y} (r : result Y) (w : world) : ending Y :=
  match r with Value v => Ends (Ordinary v) w | Raise x => Ends (Exceptional x) w | Undefined => Halts Broken end.

(** An accessor that [get] computes. *)
Definition accessor {X Y} (get : X -> store -> result Y) : term X Y :=
  Term.primitive (passing (fun v w o => o = concluded (get v (variables w)) w)).

(** All the variables, as one location. *)
Definition everything : location store := Location variables (fun s w => World s (privates w)).

Definition rewriting (write : store -> store) : term unit unit :=
  Term.update everything ∘ Term.pure write ∘ Term.lookup everything.

(** The endings of each call, in ghost code or not. *)
Definition environment := forall (ghost : bool) a r, callee a r -> val a -> world -> ending (val r) -> Prop.

Definition calling (env : environment) (ghost : bool) {a r} (p : callee a r) : term (val a) (val r) :=
  Term.primitive (passing (env ghost a r p)).

(** ** Expressions *)

(** A partial operator is a pure map into a sum, whose right case throws. *)
Definition guarded (ghost : bool) {X Y t} (e : tag t) (f : X -> Y + val t) : term X Y :=
  ⟦Term.id | if ghost then Term.stop Broken else Term.throw (tagged e)⟧ ∘ Term.pure f.

Definition operation (ghost : bool) {a r} (op : operator a r) : term (val a) (val r) :=
  match op in operator a r return (val a -> val r) -> term (val a) (val r) with
  | Divide | Modulo => fun f => guarded ghost DivByZero (fun v => if snd v =? 0 then inr tt else inl (f v))
  | Index => fun f => guarded ghost IndexOutOfRange (fun v =>
      if ((0 <=? snd v) && (snd v <? len _ (fst v)))%bool then inl (f v) else inr (snd v))
  | Fill => fun f => guarded ghost IndexOutOfRange (fun v => if 0 <=? fst v then inl (f v) else inr (fst v))
  | _ => Term.pure
  end (compute op).

(** The value of an index that has been evaluated. *)
Definition literal (i : expr Int) : result Z := match i with Number k => Value k | _ => Undefined end.

(** Computes every new array before it updates any variable. *)
Definition storing (ghost : bool) {t} : term (target t * val t) unit :=
  Term.update everything ∘ accessor (fun '(x, v) => put ghost literal x v).

Section Translation.
  Variables (F : valuation) (env : environment) (old : store).

  Fixpoint expression (ghost : bool) {t} (e : expr t) : term unit (val t) :=
    match e in expr t return term unit (val t) with
    | Number n => Term.const n
    | Truth b => Term.const b
    | Text _ => Term.id
    | Lookup x => Term.lookup (variable x)
    | Tuple x y => ⟨expression ghost x, expression ghost y⟩
    | Operate op args => operation ghost op ∘ expression ghost args
    | Connect And p q => branch (expression ghost p) (expression ghost q) (Term.const false)
    | Connect Or p q => branch (expression ghost p) (Term.const true) (expression ghost q)
    | Connect Implies p q => branch (expression ghost p) (expression ghost q) (Term.const true)
    | Conditional p x y => branch (expression ghost p) (expression ghost x) (expression ghost y)
    | Apply f args =>
        accessor (fun v _ => match F _ _ f v with Some w => Value w | None => Undefined end) ∘ expression ghost args
    | Old e => accessor (fun _ => eval F ghost old (Old e))
    | Ranged q x lo hi p =>
        accessor (fun '(lo, hi) s => search q (fun i => eval F ghost old p (update x i s)) lo (Z.to_nat (hi - lo)))
          ∘ ⟨expression ghost lo, expression ghost hi⟩
    | Unranged q x p => accessor (fun _ => eval F ghost old (Unranged q x p))
    end.

  (** ** Commands *)

  Fixpoint production (ghost : bool) {t} (v : source t) : term unit (val t) :=
    match v in source t return term unit (val t) with
    | Compute e => expression ghost e
    | AnyInt | AnyBool => Term.choose
    | Input => read
    | Call p args => calling env ghost p ∘ expression ghost args
    | Sources x y => ⟨production ghost x, production ghost y⟩
    end.

  (** The target, with each index replaced by its value. *)
  Fixpoint locating (ghost : bool) {t} (x : target t) : term unit (target t) :=
    match x with
    | Element a i => Term.pure (fun '(a, k) => Element a (Number k)) ∘ ⟨locating ghost a, expression ghost i⟩
    | Targets x y => Term.pure (fun '(x, y) => Targets x y) ∘ ⟨locating ghost x, locating ghost y⟩
    | Whole x => Term.const (Whole x)
    | Dropped => Term.const Dropped
    end.

  Definition assignment (ghost : bool) {t} (x : target t) (v : term unit (val t)) : term unit unit :=
    match x in target t return term unit (val t) -> term unit unit -> term unit unit with
    | Whole x => fun v _ => Term.update (variable x) ∘ v
    | _ => fun _ general => general
    end v (storing ghost ∘ ⟨locating ghost x, v⟩).

  (** [depth] counts the [for] loops around a command. Each keeps its bound in the private location of that number. *)
  Fixpoint command (ghost : bool) (depth : nat) (c : cmd) : term unit unit :=
    match c with
    | Skip => Term.id
    | Assign x v => assignment ghost x (production ghost v)
    | Seq c d => command ghost depth d ∘ command ghost depth c
    | If b c d => branch (production ghost b) (command ghost depth c) (command ghost depth d)
    | While b _ _ c => looped (production ghost b) (command ghost depth c) Term.id
    | For i lo hi _ c =>
        looped (Term.pure (fun '(i, hi) => i <? hi) ∘ ⟨Term.lookup (variable i), Term.lookup (private depth)⟩)
          (command ghost (S depth) c) (increment i)
        ∘ Term.update (variable i) ∘ bounding depth ∘ expression ghost (Tuple lo hi)
    | Throw e payload => Term.throw (tagged e) ∘ expression ghost payload
    | Try c h => dispatch ghost depth h unit (command ghost depth c) Term.id
    | Finally c last => finally (command ghost depth c) (command ghost depth last)
    | Assert p => branch (expression true p) Term.id (Term.stop Broken)
    | Assume p => branch (expression true p) Term.id (Term.stop Filtered)
    | Output args => print _ ∘ expression ghost args
    | Ghost c => ghostly (command true depth c)
    end

  (** Each handler adds a case to the result of [f], and to [next]. So none catches what another throws. *)
  with dispatch (ghost : bool) (depth : nat) (h : handlers) Y (f : term unit Y) (next : term Y unit) : term unit unit :=
    match h with
    | Uncaught => next ∘ f
    | Catch e x c others => dispatch ghost depth others _ (catching (tagged e) f) ⟦next | command ghost depth c ∘ binding x⟧
    end.
End Translation.

(** The body of [p], for a caller whose variables are [caller]. *)
Definition routine F env (ghost : bool) (p : procedure) args (caller : store) : term unit (val (result_type p)) :=
  let old := entry p args caller in
  finally
    (Term.pure (values (results p)) ∘ Term.lookup everything
       ∘ landed Returning (command F env old ghost 0 (body p)) ∘ rewriting (fun _ => old))
    (rewriting (fun s => mix Global s caller)).

(** The private locations hold the bounds of the enclosing loops, of which the innermost is listed first. *)
Fixpoint stored (bounds : list Z) (p : nat -> Z) : Prop :=
  match bounds with [] => True | hi :: outer => p (length outer) = hi /\ stored outer p end.
