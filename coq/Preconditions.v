(** * Weakest preconditions of commands

    These are the Hoare rules, in the form that they take on the terms of
    commands. [Soundness] derives them from the rules on terms, and
    [Conditions] applies them to a program's annotations. *)

From ImpExc Require Export Semantics.

Inductive ending (A : Type) := Normal (a : A) | Abrupt (x : exit).
Arguments Normal {A}.
Arguments Abrupt {A}.

(** [t s Q] says that from [s] nothing goes wrong, and each end meets [Q]. *)
Definition transformer (A : Type) := store -> (ending A -> store -> Prop) -> Prop.

(** What may be concluded of calls, in ghost code or not. *)
Definition specs := forall (ghost : bool) a r, callee a r -> val a -> transformer (val r).

Definition wp_done {A} (a : A) : transformer A := fun s Q => Q (Normal a) s.
Definition wp_early {A} (x : exit) : transformer A := fun s Q => Q (Abrupt x) s.

Definition wp_cases {A B} (first : transformer A) (normal : A -> transformer B) (early : exit -> transformer B)
    : transformer B :=
  fun s Q => first s (fun e s => match e with Normal a => normal a s Q | Abrupt x => early x s Q end).
Notation "'let%' a := first 'in' next" := (wp_cases first (fun a => next) wp_early) (at level 200, a pattern).

Definition wp_look {A} (read : store -> result A) : transformer A :=
  fun s Q => match read s with Value a => Q (Normal a) s | Raise x => Q (Abrupt x) s | Undefined => False end.

Definition wp_change (write : store -> store) : transformer unit := fun s Q => Q (Normal tt) (write s).
Definition wp_choose {A} : transformer A := fun s Q => forall v, Q (Normal v) s.

Definition wp_landing (l : label) (c : transformer unit) : transformer unit :=
  wp_cases c wp_done (fun x => if caught (Tag Unit l) x then wp_done tt else wp_early x).

(** A round keeps an invariant and, if the loop is to end, goes down a well-founded order. *)
Definition wp_repeating (ending : bool) (round : transformer unit) : transformer unit :=
  fun s Q => exists (invariant : store -> Prop) (below : store -> store -> Prop),
    (ending = true -> well_founded below) /\ invariant s /\
    forall s, invariant s ->
      round s (fun e next => match e with Normal _ => invariant next /\ below next s | Abrupt _ => Q e next end).

Section Commands.
  Variables (F : valuation) (calls : specs) (total : bool) (old : store).

  Definition wp_evaluate (ghost : bool) {t} (e : expr t) : transformer (val t) := wp_look (eval F ghost old e).

  Fixpoint wp_produce (ghost : bool) {t} (v : source t) : transformer (val t) :=
    match v with
    | Compute e => wp_evaluate ghost e
    | AnyInt | AnyBool => wp_choose
    | Input =>
        let% s := wp_look Value in
        let (all, next) := (s _ inputs, s _ consumed) in
        if next <? len Int all
        then let% _ := wp_change (update consumed (next + 1)) in wp_done (get Int all next)
        else wp_early (Exit EndOfInput tt)
    | Call p args => let% v := wp_evaluate ghost args in calls ghost _ _ p v
    | Sources x y => let% u := wp_produce ghost x in let% v := wp_produce ghost y in wp_done (u, v)
    end.

  Definition wp_loop (ghost : bool) (test : transformer bool) (c step : transformer unit) : transformer unit :=
    wp_landing Breaking (wp_repeating (total || ghost)
      (let% b := test in if b then let% _ := wp_landing Continuing c in step else wp_early (jump Breaking))).

  Fixpoint wp (ghost : bool) (c : cmd) : transformer unit :=
    match c with
    | Skip => wp_done tt
    | Assign x v =>
        let% before := wp_look Value in
        let index i := eval F ghost old i before in
        let% _ := wp_look (fun _ => indices index x) in
        let% v := wp_produce ghost v in
        let% after := wp_look (put ghost index x v) in wp_change (fun _ => after)
    | Seq c d => let% _ := wp ghost c in wp ghost d
    | If b c d => let% b := wp_produce ghost b in if b then wp ghost c else wp ghost d
    | While b _ _ c => wp_loop ghost (wp_produce ghost b) (wp ghost c) (wp_done tt)
    | For i lo hi _ c =>
        let% (lo, hi) := wp_evaluate ghost (Tuple lo hi) in
        let% _ := wp_change (update i lo) in
        wp_loop ghost (wp_look (fun s => Value (s _ i <? hi))) (wp ghost c) (wp_change (fun s => update i (s _ i + 1) s))
    | Throw e payload => let% v := wp_evaluate ghost payload in wp_early (Exit e v)
    | Try c h => wp_cases (wp ghost c) wp_done (wp_handle ghost h)
    | Finally c last => wp_cases (wp ghost c) (fun _ => wp ghost last) (fun x => let% _ := wp ghost last in wp_early x)
    | Assert p => let% b := wp_evaluate true p in if b then wp_done tt else fun _ _ => False
    | Assume p => let% b := wp_evaluate true p in if b then wp_done tt else fun _ _ => True
    | Output args =>
        let% v := wp_evaluate ghost args in wp_change (fun s => update outputs (printing _ v (s _ outputs)) s)
    | Ghost c => wp true c
    end
  with wp_handle (ghost : bool) (h : handlers) (x : exit) : transformer unit :=
    match h with
    | Uncaught => wp_early x
    | Catch e names c others =>
        match caught e x with
        | Some v => let% _ := wp_change (bind names v) in wp ghost c
        | None => wp_handle ghost others x
        end
    end.
End Commands.

Section Calls.
  Variable prog : program.

  Definition wp_invoke (calls : specs) (total ghost : bool) (p : procedure) args : transformer (val (result_type p)) :=
    fun caller Q =>
      let old := entry p args caller in
      wp_landing Returning (wp (meaning prog) calls total old ghost (body p)) old (fun e s =>
        Q (match e with Normal _ => Normal (values (results p) s) | Abrupt x => Abrupt x end) (mix Global s caller)).

  (** A call is its callee's body. *)
  Definition wp_body (calls : specs) (total : bool) : specs :=
    fun ghost a r name args =>
      match procedure_named prog (callee_name name) with
      | None => fun _ _ => False
      | Some p => let% v := wp_invoke calls total ghost p (cast args (zero _)) in wp_done (cast v (zero r))
      end.

  Definition included (some more : specs) : Prop :=
    forall ghost a r name args s Q, some ghost a r name args s Q -> more ghost a r name args s Q.

  (** What follows by well-founded unfolding of bodies. Ghost code assumes nothing. *)
  Inductive derived (total : bool) (assumed : specs) : specs :=
  | Assumed a r name args s Q : assumed false a r name args s Q -> derived total assumed false a r name args s Q
  | Unfolded (calls : specs) ghost a r name args s Q :
      included calls (derived total assumed) ->
      wp_body calls total ghost a r name args s Q -> derived total assumed ghost a r name args s Q.

  (** The rule of recursion for partial correctness: a body may assume its own contract. *)
  Definition justified (assumed : specs) : Prop :=
    forall a r name args s Q,
      assumed false a r name args s Q -> wp_body (derived false assumed) false false a r name args s Q.

  Definition provable (total : bool) : specs :=
    if total then derived true (fun _ _ _ _ _ _ _ => False)
    else fun ghost a r name args s Q => exists assumed, justified assumed /\ derived false assumed ghost a r name args s Q.

  (** The contract of [p] is provable. [Soundness] shows that this gives [total] and [partial]. *)
  Definition has_proof (total : bool) (name : string) : Prop :=
    exists p, procedure_named prog name = Some p /\
    forall args s, admits prog p args s ->
      provable total (is_lemma p) _ (result_type p) (Callee _ _ name) args s (fun e after =>
        match e with
        | Normal v => allows_result prog p args s v after
        | Abrupt x => allows_exit prog p args s x after
        end).
End Calls.
