(** * Decorated terms, and their model

    The reader of a theorem's certificate audits this file. It holds
    definitions only. *)

From Coq Require Import Relations.
From ImpExc Require Export Semantics.

(** ** The model *)

(** The state: the program's variables, and integers that no variable names. *)
Record world := World { variables : store; privates : nat -> Z }.

(** A location is a part of the state, to read and to write. *)
Record location (X : Type) := Location { fetch : world -> X; deposit : X -> world -> world }.
Arguments Location {X}.
Arguments fetch {X}.
Arguments deposit {X}.

Definition variable {t} (x : var t) : location (val t) :=
  Location (fun w => variables w t x) (fun v w => World (update x v (variables w)) (privates w)).

Definition private (n : nat) : location Z :=
  Location (fun w => privates w n) (fun v w => World (variables w) (fun k => if Nat.eqb k n then v else privates w k)).

(** An exception wraps its values in an [exit], and knows its own exits. *)
Record exception (X : Type) := Wrapping { wrap : X -> exit; unwrap : exit -> option X }.
Arguments Wrapping {X}.
Arguments wrap {X}.
Arguments unwrap {X}.

Definition tagged {t} (e : tag t) : exception (val t) := Wrapping (Exit e) (caught e).

(** What passes from a term to the next: [X + E]. *)
Inductive flow (X : Type) := Ordinary (v : X) | Exceptional (x : exit).
Arguments Ordinary {X}.
Arguments Exceptional {X}.

(** The ways to give no result. *)
Inductive halt :=
| Forever
| Filtered (* by an [assume] *)
| Broken (* an annotation failed *).

Inductive ending (Y : Type) := Ends (r : flow Y) (w : world) | Halts (h : halt).
Arguments Ends {Y}.
Arguments Halts {Y}.

(** A term means a map from [(X + E) * S] to sets of endings. *)
Definition arrow (X Y : Type) := flow X -> world -> ending Y -> Prop.

(** The arrow that does [m] with a value, and hands on an exception. *)
Definition passing {X Y} (m : X -> world -> ending Y -> Prop) : arrow X Y :=
  fun a w o => match a with Ordinary v => m v w o | Exceptional x => o = Ends (Exceptional x) w end.

Definition mapping {X Y} (f : X -> Y) : arrow X Y := passing (fun v w o => o = Ends (Ordinary (f v)) w).

(** The endings of [next], from where [first] ends. *)
Definition andthen {X Y} (first : ending X -> Prop) (next : arrow X Y) (o : ending Y) : Prop :=
  exists middle, first middle /\ match middle with Ends r w => next r w o | Halts h => o = Halts h end.

Definition pairing {X A B} (f : arrow X A) (g : arrow X B) : arrow X (A * B) :=
  passing (fun v w => andthen (f (Ordinary v) w) (passing (fun a w => andthen (g (Ordinary v) w) (mapping (fun b => (a, b)))))).

Definition copairing {A B Y} (f : arrow A Y) (g : arrow B Y) : arrow (A + B) Y :=
  fun a =>
    match a with
    | Ordinary (inl v) => f (Ordinary v)
    | Ordinary (inr v) => g (Ordinary v)
    | Exceptional x => g (Exceptional x)
    end.

Definition void := Empty_set.

Definition untagging {X} (e : exception X) : arrow void X :=
  fun a w o =>
    match a with
    | Ordinary v => match v with end
    | Exceptional x => o = Ends (match unwrap e x with Some v => Ordinary v | None => Exceptional x end) w
    end.

(** Truth is the left case. *)
Definition boolean : Type := unit + unit.
Definition truth (b : bool) : boolean := if b then inl tt else inr tt.

Section Looping.
  Variables (b : arrow unit boolean) (c : arrow unit unit).

  (** The test and, if it holds, the body. The result says whether to go on. *)
  Definition turn (w : world) : ending bool -> Prop :=
    andthen (b (Ordinary tt) w) (passing (fun v w =>
      if v : boolean then andthen (c (Ordinary tt) w) (mapping (fun _ => true)) else eq (Ends (Ordinary false) w))).

  Definition goes_on (w next : world) : Prop := turn w (Ends (Ordinary true) next).

  Definition leaves (w : world) : ending unit -> Prop :=
    andthen (turn w) (passing (fun again w o => again = false /\ o = Ends (Ordinary tt) w)).

  (** [w] is in a set of states that the loop need never leave. *)
  Definition endless (w : world) : Prop :=
    exists inside : world -> Prop, inside w /\ forall w, inside w -> exists next, goes_on w next /\ inside next.

  Definition looping : arrow unit unit :=
    passing (fun _ w o => (exists last, clos_refl_trans_1n _ goes_on w last /\ leaves last o) \/ (o = Halts Forever /\ endless w)).
End Looping.

(** ** Terms

    Their names are those of [impexc term]. Several are taken, so they are in
    a module. *)

Declare Scope term_scope.
Delimit Scope term_scope with term.

Module Term.
  Inductive term : Type -> Type -> Type :=
  | id {X} : term X X
  | compose {X Y Z} (g : term Y Z) (f : term X Y) : term X Z
  | pair {X A B} (f : term X A) (g : term X B) : term X (A * B)
  | copair {A B Y} (f : term A Y) (g : term B Y) : term (A + B) Y
  | pi1 {A B} : term (A * B) A
  | pi2 {A B} : term (A * B) B
  | inl {A B} : term A (A + B)
  | inr {A B} : term B (A + B)
  | forget {X} : term X unit
  | empty {Y} : term void Y
  | lookup {X} (x : location X) : term unit X
  | update {X} (x : location X) : term X unit
  | tag {X} (e : exception X) : term X void
  | untag {X} (e : exception X) : term void X
  | down {X Y} (f : term X Y) : term X Y
  | loop (b : term unit boolean) (c : term unit unit) : term unit unit
  | primitive {X Y} (m : arrow X Y) : term X Y (* its decoration is whatever is true of [m] *).

  Bind Scope term_scope with term.
  Notation "g ∘ f" := (compose g f) (at level 40, left associativity) : term_scope.
  Notation "⟨ f , g ⟩" := (pair f g) (format "⟨ f ,  g ⟩") : term_scope.
  Notation "⟦ f | g ⟧" := (copair f g) (format "⟦ f  |  g ⟧") : term_scope.

  (** A constant or an operator. *)
  Definition pure {X Y} (f : X -> Y) : term X Y := primitive (mapping f).
  Definition const {Y} (v : Y) : term unit Y := pure (fun _ => v).

  (** Any value. *)
  Definition choose {Y} : term unit Y := primitive (passing (fun _ w o => exists v, o = Ends (Ordinary v) w)).

  (** No result. [assert p] is [⟦id | stop Broken⟧ ∘ p], and [assume] stops with [Filtered]. *)
  Definition stop {X Y} (h : halt) : term X Y := primitive (passing (fun _ _ o => o = Halts h)).

  Definition throw {X Y} (e : exception X) : term X Y := (empty ∘ tag e)%term.

  Definition try {X Y V} (f : term X Y) (e : exception V) (handler : term V Y) : term X Y :=
    down (⟦id | handler ∘ untag e⟧ ∘ inl ∘ f).
End Term.
Notation term := Term.term.
Bind Scope term_scope with Term.term.

Fixpoint denote {X Y} (t : term X Y) : arrow X Y :=
  match t with
  | Term.id => fun a w o => o = Ends a w
  | Term.compose g f => fun a w => andthen (denote f a w) (denote g)
  | Term.pair f g => pairing (denote f) (denote g)
  | Term.copair f g => copairing (denote f) (denote g)
  | Term.pi1 => mapping fst
  | Term.pi2 => mapping snd
  | Term.inl => mapping inl
  | Term.inr => mapping inr
  | Term.forget => mapping (fun _ => tt)
  | Term.empty => mapping (fun v : void => match v with end)
  | Term.lookup x => passing (fun _ w o => o = Ends (Ordinary (fetch x w)) w)
  | Term.update x => passing (fun v w o => o = Ends (Ordinary tt) (deposit x v w))
  | Term.tag e => passing (fun v w o => o = Ends (Exceptional (wrap e v)) w)
  | Term.untag e => untagging e
  | Term.down f => passing (fun v => denote f (Ordinary v))
  | Term.loop b c => looping (denote b) (denote c)
  | Term.primitive m => m
  end.

(** Every exception at once: [untag anything] catches them all. *)
Definition anything : exception exit := Wrapping (fun x => x) Some.

(** Ghost code, for which it is an error to run for ever. *)
Definition ghostly {X Y} (f : term X Y) : term X Y :=
  Term.primitive (fun a w o => exists p, denote f a w p /\ o = match p with Halts Forever => Halts Broken | _ => p end).

(** ** The four equalities *)

Record equality := Equality { weak_for_state : bool; weak_for_exceptions : bool }.

(** An equation cannot tell an [assume] that fails from an endless run. *)
Definition alike {Y} (any_state : bool) (o p : ending Y) : Prop :=
  match o, p with
  | Ends r w, Ends r' w' => r = r' /\ (any_state = false -> w = w')
  | Halts h, Halts h' => h = Broken <-> h' = Broken
  | _, _ => False
  end.

Definition covered {Y} (any_state : bool) (these those : ending Y -> Prop) : Prop :=
  forall o, these o -> exists p, those p /\ alike any_state o p.

Definition is_ordinary {X} (a : flow X) : Prop := if a then True else False.

Definition equation (e : equality) {X Y} (f g : term X Y) : Prop :=
  forall a w, (weak_for_exceptions e = true -> is_ordinary a) ->
    covered (weak_for_state e) (denote f a w) (denote g a w) /\ covered (weak_for_state e) (denote g a w) (denote f a w).

Module Equations.
  Notation "f === g" := (equation (Equality false false) f%term g%term) (at level 70).
  Notation "f ==~ g" := (equation (Equality false true) f%term g%term) (at level 70).
  Notation "f ~== g" := (equation (Equality true false) f%term g%term) (at level 70).
  Notation "f ~~ g" := (equation (Equality true true) f%term g%term) (at level 70).
End Equations.

(** ** What a decoration promises

    A decoration is a set of these conditions. [s = 0] is [StateFree] and
    [NoModifier], and [s = 1] is the second alone. Likewise for [e]. *)

Inductive condition := StateFree | NoModifier | ExceptionFree | NoCatcher | Ending | Deterministic.

Definition moved {Y} (w : world) (o : ending Y) : ending Y := match o with Ends r _ => Ends r w | _ => o end.

Definition obeys (c : condition) {X Y} (m : arrow X Y) : Prop :=
  match c with
  | StateFree => forall a w o elsewhere, m a w o -> m a elsewhere (moved elsewhere o)
  | NoModifier => forall a w r after, m a w (Ends r after) -> after = w
  | ExceptionFree => forall v w x after, ~ m (Ordinary v) w (Ends (Exceptional x) after)
  | NoCatcher => forall x w o, m (Exceptional x) w o <-> o = Ends (Exceptional x) w
  | Ending => forall a w, (exists o, m a w o) /\ forall h, ~ m a w (Halts h)
  | Deterministic => forall a w o p, m a w o -> m a w p -> o = p
  end.

(** What a binder with the decoration [(s,e)] stands for. *)
Definition decorated (s e : nat) {X Y} (f : term X Y) : Prop :=
  Forall (fun c => obeys c (denote f))
    ([Ending; Deterministic] ++ skipn s [StateFree; NoModifier] ++ skipn e [ExceptionFree; NoCatcher]).
