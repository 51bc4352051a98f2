(** * What a program does, and what a triple means

    This is a functional big-step semantics: an interpreter with fuel. The
    project's tests run it beside [impexc run]. *)

From Coq Require Import ClassicalEpsilon.
From ImpExc Require Export Syntax.

(** ** Stores *)

Definition store := forall t, var t -> val t.

Definition same_name {a b} (x : var a) (y : var b) : bool :=
  if scope_beq (scope_of x) (scope_of y) then String.eqb (var_name x) (var_name y) else false.

Definition update {t} (x : var t) (v : val t) (s : store) : store :=
  fun u y => if same_name x y then cast v (s u y) else s u y.

Definition blank : store := fun t _ => zero t.

(** The variables of one scope from [these], and all others from [others]. *)
Definition mix (k : scope) (these others : store) : store :=
  fun t x => if scope_beq (scope_of x) k then these t x else others t x.

Fixpoint bind {t} (x : names t) : val t -> store -> store :=
  match x with
  | Name x => update x
  | Names x y => fun v s => bind y (snd v) (bind x (fst v) s)
  | Unnamed => fun _ s => s
  end.

Fixpoint values {t} (x : names t) (s : store) : val t :=
  match x with Name x => s _ x | Names x y => (values x s, values y s) | Unnamed => zero _ end.

(** ** Expressions *)

(** A thrown exception, or a jump. *)
Inductive exit :=
| Exit {t} (e : tag t) (payload : val t).

Definition same_label (a b : label) : bool :=
  match a, b with
  | Exception x, Exception y => String.eqb x y
  | Breaking, Breaking | Continuing, Continuing | Returning, Returning => true
  | _, _ => false
  end.

(** The payload of [x], if it was thrown with [e]. *)
Definition caught {t} (e : tag t) (x : exit) : option (val t) :=
  let '(@Exit u thrown v) := x in
  if same_label (label_of thrown) (label_of e)
  then if type_eq_dec u t then Some (cast v (zero t)) else None
  else None.

(** [Undefined] is an error in an annotation, a function or ghost code. *)
Inductive result (A : Type) := Value (a : A) | Raise (x : exit) | Undefined.
Arguments Value {A}.
Arguments Raise {A}.
Arguments Undefined {A}.

Definition given {A B} (r : result A) (next : A -> result B) : result B :=
  match r with Value a => next a | Raise x => Raise x | Undefined => Undefined end.
Notation "'let?' a := r 'in' next" := (given r (fun a => next)) (at level 200, a pattern).

Definition compute {a r} (op : operator a r) : val a -> val r :=
  match op with
  | Negate => Z.opp
  | Abs => Z.abs
  | Power n => fun x => x ^ Z.of_N n
  | Add => fun '(x, y) => x + y
  | Subtract => fun '(x, y) => x - y
  | Multiply => fun '(x, y) => x * y
  | Divide => fun '(x, y) => quotient x y
  | Modulo => fun '(x, y) => remainder x y
  | Min => fun '(x, y) => Z.min x y
  | Max => fun '(x, y) => Z.max x y
  | Gcd => fun '(x, y) => Z.gcd x y
  | Not => negb
  | Equal => fun '(x, y) => equal _ x y
  | Less => fun '(x, y) => x <? y
  | AtMost => fun '(x, y) => x <=? y
  | Greater => fun '(x, y) => y <? x
  | AtLeast => fun '(x, y) => y <=? x
  | Divides => fun '(d, n) => divides d n
  | Congruent => fun '(x, (y, m)) => divides m (x - y)
  | Nil _ => fun _ => []
  | Cons => fun '(v, a) => v :: a
  | Length => len _
  | Index => fun '(a, i) => get _ a i
  | Fill => fun '(n, v) => fill _ n v
  | Append => fun '(a, v) => append _ a v
  end.

(** What an operator throws, where it has no value. *)
Definition fault {a r} (op : operator a r) : val a -> option exit :=
  match op with
  | Divide | Modulo => fun '(_, y) => if y =? 0 then Some (Exit DivByZero tt) else None
  | Index => fun '(a, i) => if (0 <=? i) && (i <? len _ a) then None else Some (Exit IndexOutOfRange i)
  | Fill => fun '(n, _) => if 0 <=? n then None else Some (Exit IndexOutOfRange n)
  | _ => fun _ => None
  end%bool.

(** Only code throws. [ghost] is set in annotations, functions and ghost code. *)
Definition operate (ghost : bool) {a r} (op : operator a r) (args : val a) : result (val r) :=
  match fault op args with
  | None => Value (compute op args)
  | Some x => if ghost then Undefined else Raise x
  end.

(** The value of a connective, if its left side settles it. *)
Definition shortcut (c : connective) (left : bool) : option bool :=
  match c, left with
  | And, false => Some false
  | Or, true | Implies, false => Some true
  | _, _ => None
  end.

(** The truth value that lets a quantifier go on. *)
Definition usual (q : quantifier) : bool := match q with All => true | Any => false end.

Fixpoint search (q : quantifier) (p : Z -> result bool) (from : Z) (count : nat) : result bool :=
  match count with
  | O => Value (usual q)
  | S count => let? b := p from in if Bool.eqb b (usual q) then search q p (from + 1) count else Value b
  end.

Definition survey {A} (q : quantifier) (p : A -> result bool) : result bool :=
  if decide (forall v, exists b, p v = Value b)
  then Value (if decide (forall v, p v = Value (usual q)) then usual q else negb (usual q))
  else Undefined.

(** The values of functions, where they have one. *)
Definition valuation := forall a r, callee a r -> val a -> option (val r).

(** [old] is the store in which the innermost call began. *)
Fixpoint eval (F : valuation) (ghost : bool) (old : store) {t} (e : expr t) (s : store) : result (val t) :=
  let eval {t} := @eval F ghost old t in
  match e with
  | Number n => Value n
  | Truth b => Value b
  | Text _ => Value tt
  | Lookup x => Value (s _ x)
  | Tuple x y => let? u := eval x s in let? v := eval y s in Value (u, v)
  | Operate op args => let? v := eval args s in operate ghost op v
  | Connect c p q => let? b := eval p s in match shortcut c b with Some b => Value b | None => eval q s end
  | Conditional p x y => let? b := eval p s in if b then eval x s else eval y s
  | Apply f args => let? v := eval args s in match F _ _ f v with Some w => Value w | None => Undefined end
  | Old e => eval e (mix Bound s old)
  | Ranged q x lo hi p =>
      let? lo := eval lo s in let? hi := eval hi s in
      search q (fun i => eval p (update x i s)) lo (Z.to_nat (hi - lo))
  | Unranged q x p => survey q (fun v => eval p (update x v s))
  end.

(** ** Functions *)

(** One unfolding of each definition, with [F] for the applications in it. *)
Definition unfolding (prog : program) (F : valuation) : valuation :=
  fun a r name args =>
    match function_named prog (callee_name name) with
    | None => None
    | Some f =>
        let s := bind (arguments f) (cast args (zero _)) blank in
        match eval F true s (definition f) s with Value v => Some (cast v (zero r)) | _ => None end
    end.

(** An application returns what an unfolding gives from others that return.
    So one that recurses for ever has no value. *)
Inductive returns (prog : program) : forall a r, callee a r -> val a -> val r -> Prop :=
  Unfolds (F : valuation) a r f args v :
    (forall a r g args w, F a r g args = Some w -> returns prog a r g args w) ->
    unfolding prog F a r f args = Some v -> returns prog a r f args v.

Definition meaning (prog : program) : valuation :=
  fun a r f args =>
    if decide (exists v, returns prog a r f args v)
    then Some (epsilon (inhabits (zero r)) (returns prog a r f args))
    else None.

(** ** Commands *)

(** Each [*] takes the next of an endless stream of choices. *)
Record state := State { memory : store; choices : nat -> Z }.

Inductive outcome (A : Type) :=
| Done (a : A) (s : state)
| Early (x : exit) (s : state) (* by a throw or a jump *)
| Blocked (* by an [assume] *)
| Wrong (* an [assert] failed, something is [Undefined], or ghost code did not end *)
| Unfinished (* the fuel ran out *).
Arguments Done {A}.
Arguments Early {A}.
Arguments Blocked {A}.
Arguments Wrong {A}.
Arguments Unfinished {A}.

Definition action (A : Type) := state -> outcome A.

(** Run [first], and go on by the way in which it ended. *)
Definition cases {A B} (first : action A) (normal : A -> action B) (early : exit -> action B) : action B :=
  fun s =>
    match first s with
    | Done a s => normal a s
    | Early x s => early x s
    | Blocked => Blocked
    | Wrong => Wrong
    | Unfinished => Unfinished
    end.
Notation "'let!' a := first 'in' next" := (cases first (fun a => next) Early) (at level 200, a pattern).

Definition look {A} (read : store -> result A) : action A :=
  fun s => match read (memory s) with Value a => Done a s | Raise x => Early x s | Undefined => Wrong end.

Definition change (write : store -> store) : action unit :=
  fun s => Done tt (State (write (memory s)) (choices s)).

Definition choose : action Z :=
  fun s => Done (choices s O) (State (memory s) (fun n => choices s (S n))).

Definition jump (l : label) : exit := Exit (Tag Unit l) tt.

(** [c], where the jump [l] is a normal end. *)
Definition landing (l : label) (c : action unit) : action unit :=
  cases c Done (fun x => if caught (Tag Unit l) x then Done tt else Early x).

(** Only an exit ends the repetition of a round. *)
Fixpoint repeating (fuel : nat) (round : action unit) (s : state) : outcome unit :=
  match fuel with O => Unfinished | S fuel => (let! _ := round in repeating fuel round) s end.

Definition must_end {A} (c : action A) : action A :=
  fun s => match c s with Unfinished => Wrong | o => o end.

(** The integers among the arguments of [print]. *)
Fixpoint printing (t : type) : val t -> list Z -> list Z :=
  match t with
  | Int => fun n out => append Int out n
  | Pair a b => fun v out => printing b (snd v) (printing a (fst v) out)
  | _ => fun _ out => out
  end.

Section Assignment.
  Variables (ghost : bool) (index : expr Int -> result Z).

  Fixpoint indices {t} (x : target t) : result unit :=
    match x with
    | Element a i => let? _ := indices a in let? _ := index i in Value tt
    | Targets x y => let? _ := indices x in indices y
    | _ => Value tt
    end.

  Fixpoint contents {t} (x : target t) (s : store) : result (val t) :=
    match x with
    | Whole x => Value (s _ x)
    | Element a i => let? v := contents a s in let? k := index i in operate ghost Index (v, k)
    | _ => Value (zero _)
    end.

  Fixpoint put {t} (x : target t) : val t -> store -> result store :=
    match x with
    | Whole x => fun v s => Value (update x v s)
    | Element a i => fun v s =>
        let? u := contents a s in let? k := index i in let? _ := operate ghost Index (u, k) in
        put a (set _ u k v) s
    | Targets x y => fun v s => let? s := put x (fst v) s in put y (snd v) s
    | Dropped => fun _ s => Value s
    end.
End Assignment.

(** Where a command runs: in ghost code or not, how many rounds a loop may
    take, and what calls do. *)
Record context := { in_ghost : bool; rounds : nat; call : forall a r, callee a r -> val a -> action (val r) }.

Section Commands.
  Variables (F : valuation) (ghosts : context) (old : store).

  Definition evaluate (ghost : bool) {t} (e : expr t) : action (val t) := look (eval F ghost old e).

  Fixpoint produce (here : context) {t} (v : source t) : action (val t) :=
    match v with
    | Compute e => evaluate (in_ghost here) e
    | AnyInt => choose
    | AnyBool => let! n := choose in Done (negb (n =? 0))
    | Input =>
        let! s := look Value in
        let (all, next) := (s _ inputs, s _ consumed) in
        if next <? len Int all
        then let! _ := change (update consumed (next + 1)) in Done (get Int all next)
        else Early (Exit EndOfInput tt)
    | Call p args => let! v := evaluate (in_ghost here) args in call here _ _ p v
    | Sources x y => let! u := produce here x in let! v := produce here y in Done (u, v)
    end.

  Definition loop (here : context) (test : action bool) (c step : action unit) : action unit :=
    landing Breaking (repeating (rounds here)
      (let! b := test in if b then let! _ := landing Continuing c in step else Early (jump Breaking))).

  Fixpoint exec (here : context) (c : cmd) : action unit :=
    let ghost := in_ghost here in
    match c with
    | Skip => Done tt
    | Assign x v =>
        let! before := look Value in
        let index i := eval F ghost old i before in
        let! _ := look (fun _ => indices index x) in
        let! v := produce here v in
        let! after := look (put ghost index x v) in change (fun _ => after)
    | Seq c d => let! _ := exec here c in exec here d
    | If b c d => let! b := produce here b in if b then exec here c else exec here d
    | While b _ _ c => loop here (produce here b) (exec here c) (Done tt)
    | For i lo hi _ c =>
        let! (lo, hi) := evaluate ghost (Tuple lo hi) in
        let! _ := change (update i lo) in
        loop here (look (fun s => Value (s _ i <? hi))) (exec here c) (change (fun s => update i (s _ i + 1) s))
    | Throw e payload => let! v := evaluate ghost payload in Early (Exit e v)
    | Try c h => cases (exec here c) Done (handle here h)
    | Finally c last => cases (exec here c) (fun _ => exec here last) (fun x => let! _ := exec here last in Early x)
    | Assert p => let! b := evaluate true p in if b then Done tt else fun _ => Wrong
    | Assume p => let! b := evaluate true p in if b then Done tt else fun _ => Blocked
    | Output args => let! v := evaluate ghost args in change (fun s => update outputs (printing _ v (s _ outputs)) s)
    | Ghost c => must_end (exec ghosts c)
    end
  with handle (here : context) (h : handlers) (x : exit) : action unit :=
    match h with
    | Uncaught => Early x
    | Catch e names c others =>
        match caught e x with
        | Some v => let! _ := change (bind names v) in exec here c
        | None => handle here others x
        end
    end.
End Commands.

(** ** Calls *)

(** What the callee sees: the globals of [s], its arguments, and fresh locals. *)
Definition entry (p : procedure) (args : val (parameter_type p)) (s : store) : store :=
  bind (parameters p) args (mix Global s blank).

Definition invoke (F : valuation) (ghosts here : context) (p : procedure) args : action (val (result_type p)) :=
  let! caller := look Value in
  let old := entry p args caller in
  let back := change (fun s => mix Global s caller) in
  let! _ := change (fun _ => old) in
  cases (landing Returning (exec F ghosts old here (body p)))
    (fun _ => let! s := look Value in let! _ := back in Done (values (results p) s))
    (fun x => let! _ := back in Early x).

(** The context in which loops take, and calls nest, at most [fuel] times. It
    is that of ghost code if there is no other for [ghosts]. *)
Fixpoint fuelled (prog : program) (F : valuation) (ghosts : option context) (fuel : nat) : context :=
  {| in_ghost := if ghosts then false else true;
     rounds := fuel;
     call a r name args :=
       match fuel, procedure_named prog (callee_name name) with
       | O, _ => fun _ => Unfinished
       | _, None => fun _ => Wrong
       | S fuel, Some p =>
           let here := fuelled prog F ghosts fuel in
           let! v := invoke F (match ghosts with Some g => g | None => here end) here p (cast args (zero _)) in
           Done (cast v (zero r))
       end |}.

Definition is_lemma (p : procedure) : bool := match kind_of p with GhostLemma => true | _ => false end.

(** Ghost code has fuel of its own, because it must end even where code need not. *)
Definition run (prog : program) (F : valuation) (fuel ghost_fuel : nat) (p : procedure) args :=
  let ghosts := fuelled prog F None ghost_fuel in
  if is_lemma p
  then must_end (invoke F ghosts ghosts p args)
  else invoke F ghosts (fuelled prog F (Some ghosts) fuel) p args.

(** ** Claims *)

Section Claims.
  Variable prog : program.

  (** Each clause is defined, and true. *)
  Definition hold (clauses : list (expr Bool)) (old s : store) : Prop :=
    Forall (fun e : expr Bool => eval (meaning prog) true old e s = Value true) clauses.

  (** The starts that a contract speaks of. *)
  Definition admits (p : procedure) args (s : store) : Prop :=
    hold (requires p) (entry p args s) (entry p args s) /\
    match kind_of p with
    | MainProgram => s _ consumed = 0 /\ s _ outputs = []
    | _ => 0 <= s _ consumed <= len Int (s _ inputs)
    end.

  (** The ends that it allows, in the store [after], of a call that began in
      [before]. An exception needs a [throws] clause, and all of its clauses hold. *)
  Definition allows_result (p : procedure) args (before : store) v (after : store) : Prop :=
    hold (ensures p) (entry p args before) (bind (results p) v (entry p args after)).

  Definition allows_exit (p : procedure) args (before : store) (x : exit) (after : store) : Prop :=
    Exists (fun '(Throws e _ _) => caught e x <> None) (throws p) /\
    Forall (fun '(Throws e names conditions) => forall v, caught e x = Some v ->
              hold conditions (entry p args before) (bind names v (entry p args after))) (throws p).

  Definition allows (p : procedure) args (before : state) (o : outcome (val (result_type p))) : Prop :=
    match o with
    | Done v after => allows_result p args (memory before) v (memory after)
    | Early x after => allows_exit p args (memory before) x (memory after)
    | Blocked => True
    | Wrong | Unfinished => False
    end.

  (** From each start, with any choices, the run ends, and as the contract allows. *)
  Definition total (name : string) : Prop :=
    exists p, procedure_named prog name = Some p /\
    forall args s, admits p args (memory s) ->
    exists fuel ghost_fuel, allows p args s (run prog (meaning prog) fuel ghost_fuel p args s).

  (** However long the run is followed, its ghost code ends and nothing goes
      wrong. If it has ended by then, it is as the contract allows. *)
  Definition partial (name : string) : Prop :=
    exists p, procedure_named prog name = Some p /\
    forall args s, admits p args (memory s) ->
    forall fuel, exists ghost_fuel,
      let o := run prog (meaning prog) fuel ghost_fuel p args s in o = Unfinished \/ allows p args s o.

  (** The function has a value wherever its [requires] holds. *)
  Definition well_defined (name : string) : Prop :=
    exists f, function_named prog name = Some f /\
    forall args, let s := bind (arguments f) args blank in
      hold (domain f) s s -> meaning prog _ (value_type f) (Callee _ _ name) args <> None.
End Claims.
