(** * Functions in conditions

    A certificate has a Coq function for each of the program's. One that is not
    recursive is its definition, and a recursive one is what [meaning] gives.
    This file shows that together they agree with the semantics. *)

From Coq Require Import ClassicalEpsilon.
From ImpExc Require Export Footprints.

Definition listed (name : string) (names : list string) : bool := existsb (String.eqb name) names.

Lemma listed_in name names : listed name names = true -> In name names.
Proof. now intros (found & ? & ->%String.eqb_eq)%existsb_exists. Qed.

(** The store in which the text of [f] is read. *)
Definition applied (f : function) (args : val (argument_type f)) : store := bind (arguments f) args blank.

Definition function_value I (f : function) args : val (value_type f) :=
  let s := applied f args in value I s (definition f) s.

Section Meaning.
  Variable prog : program.

  Lemma unfolding_value F I a r name args v : agrees F I -> unfolding prog F a r name args = Some v ->
    exists f, function_named prog (callee_name name) = Some f /\ v = cast (function_value I f (cast args (zero _))) (zero r).
  Proof.
    unfold unfolding. intros agreement. destruct (function_named _ _) as [f|]; [|discriminate].
    destruct (eval _ _ _ _ _) eqn:evaluated; intros [= <-]. apply (eval_value I _ F agreement) in evaluated as [<- _]. eauto.
  Qed.

  Lemma returns_unique a r name args v : returns prog a r name args v -> forall w, returns prog a r name args w -> v = w.
  Proof.
    induction 1 as [F a r name args v _ IH first]. intros w second.
    destruct second as [G a r name args w inner second].
    set (I a r g args := match F a r g args, G a r g args with Some v, _ | _, Some v => v | _, _ => zero r end).
    assert (left : agrees F I) by (unfold I; now intros ? ? ? ? ? ->).
    assert (right : agrees G I) by (intros ? ? h x y known; unfold I; rewrite known; destruct (F _ _ h x) eqn:?; eauto).
    destruct (unfolding_value _ _ _ _ _ _ _ left first) as (f & found & ->).
    destruct (unfolding_value _ _ _ _ _ _ _ right second) as (g & again & ->). rewrite found in again. now injection again as <-.
  Qed.

  Lemma meaning_returns a r name args v : meaning prog a r name args = Some v <-> returns prog a r name args v.
  Proof.
    unfold meaning. destruct (decide _) eqn:ends; [rewrite decide_true in ends|rewrite decide_false in ends].
    - apply (epsilon_spec (inhabits (zero r))) in ends. split; [now intros [= <-]|]. intros. f_equal. eauto using returns_unique.
    - split; [discriminate|]. intros. destruct ends. eauto.
  Qed.

  Lemma meaning_unfolds a r name args v : unfolding prog (meaning prog) a r name args = Some v -> meaning prog a r name args = Some v.
  Proof. intros H. apply meaning_returns. revert H. apply Unfolds. intros. now apply meaning_returns. Qed.

  (** What a recursive function is in conditions. *)
  Definition returned (name : string) a r (args : val a) : val r :=
    match meaning prog a r (Callee a r name) args with Some v => v | None => zero r end.
End Meaning.

(** ** The table of a certificate *)

Inductive binding :=
| Binding (name : string) a r (f : val a -> val r).

Fixpoint tabulated (table : list binding) (f : function) (args : val (argument_type f)) : val (value_type f) :=
  match table with
  | [] => zero _
  | Binding name a r g :: table =>
      if String.eqb name (function_name f) then cast (g (cast args (zero a))) (zero _) else tabulated table f args
  end.

Definition interpreting (prog : program) (table : list binding) : interpretation :=
  fun a r name args =>
    match function_named prog (callee_name name) with
    | Some f => cast (tabulated table f (cast args (zero _))) (zero r)
    | None => zero r
    end.

(** [P] of each tuple, with a quantifier for each part. *)
Fixpoint for_each (t : type) : (val t -> Prop) -> Prop :=
  match t with
  | Unit => fun P => P tt
  | Pair a b => fun P => for_each a (fun x => for_each b (fun y => P (x, y)))
  | _ => fun P => forall v, P v
  end.

Lemma for_each_spec t : forall P, for_each t P -> forall v, P v.
Proof. induction t as [| | | |a IHa b IHb]; simpl; auto; intros P H []; auto. apply (IHb (fun y => P (_, y))), (IHa _ H). Qed.

(** Each entry of the table is as it should be. Coq sees that by computation. *)
Definition faithful (prog : program) (table : list binding) (recursive : list string) : Prop :=
  fold_right (fun f others =>
    for_each _ (fun args => tabulated table f args =
      if listed (function_name f) recursive
      then returned prog (function_name f) _ _ args
      else function_value (interpreting prog table) f args) /\ others) True (functions prog).

Theorem faithful_agrees prog table recursive : faithful prog table recursive -> agrees (meaning prog) (interpreting prog table).
Proof.
  intros entries%Forall_fold_right a r name args v H%meaning_returns. rewrite Forall_forall in entries.
  induction H as [F a r name args v inner IH unfolded].
  destruct (unfolding_value _ _ _ _ _ _ _ _ IH unfolded) as (f & found & ->). unfold interpreting at 1. rewrite found. f_equal.
  destruct (find_some _ _ found) as [member same%String.eqb_eq]. rewrite (for_each_spec _ _ (entries f member)).
  destruct (listed _ _); [|reflexivity]. unfold returned. rewrite <- same.
  erewrite (proj2 (meaning_returns _ _ _ _ _ _)); [reflexivity|]. apply (Unfolds _ F); [assumption|].
  unfold unfolding in *. simpl. rewrite found in *. rewrite cast_same.
  destruct (eval _ _ _ _ _) eqn:evaluated; try discriminate. apply (eval_value _ _ F IH) in evaluated as [<- _]. now rewrite cast_same.
Qed.

(** ** Functions that are shown to have values *)

Section Defined.
  Variables (prog : program) (I : interpretation).

  Definition in_domain (f : function) args : list bool := let s := applied f args in truths I s (domain f) s.

  Definition measured (f : function) args : list Z :=
    let s := applied f args in map (fun e : expr Int => value I s e s) (function_measure f).

  Definition evaluates (f : function) args : Prop :=
    all_true (in_domain f args) -> let s := applied f args in exists v, eval (meaning prog) true s (definition f) s = Value v.

  Definition has_values (name : string) : Prop := exists f, function_named prog name = Some f /\ forall args, evaluates f args.

  Lemma evaluates_meaning a r name args f :
    function_named prog (callee_name name) = Some f -> evaluates f (cast args (zero _)) ->
    all_true (in_domain f (cast args (zero _))) -> exists v, unfolding prog (meaning prog) a r name args = Some v.
  Proof. intros found ends [v evaluated]%ends. unfold unfolding. rewrite found. unfold applied in evaluated. rewrite evaluated. eauto. Qed.

  (** An application needs its function's [requires]. Within a [cycle] of
      recursion it must also lower the measure from [bound]. *)
  Definition demanded (known cycle : list string) (bound : list Z) : demands :=
    fun a r name args =>
      match function_named prog (callee_name name) with
      | None => [false]
      | Some f =>
          let args := cast args (zero _) in
          if listed (callee_name name) known then in_domain f args
          else if listed (callee_name name) cycle then in_domain f args ++ [decreasing bound (measured f args)]
          else [false]
      end.

  Lemma demanded_suffices known cycle bound :
    Forall has_values known ->
    (forall name f args, In name cycle -> function_named prog name = Some f ->
       decreasing bound (measured f args) = true -> evaluates f args) ->
    suffices (demanded known cycle bound) (meaning prog).
  Proof.
    rewrite Forall_forall. intros earlier smaller a r name args. unfold demanded.
    destruct (function_named _ _) as [f|] eqn:found; [|now intros ?%Forall_inv]. intros met.
    edestruct (evaluates_meaning a r name args f found) as [v unfolded%meaning_unfolds]; [..|congruence].
    all: destruct (listed _ known) eqn:old; [|destruct (listed _ cycle) eqn:new; [apply Forall_app in met as [? ?%Forall_inv]|now apply Forall_inv in met]];
      eauto using listed_in.
    apply listed_in, earlier in old as (g & again & ends). rewrite found in again. now injection again as <-.
  Qed.

  Hypothesis agreement : agrees (meaning prog) I.

  Theorem has_values_well_defined name : has_values name -> well_defined prog name.
  Proof.
    intros (f & found & ends). exists f. split; [assumption|]. intros args s met%(hold_truths prog I); [|assumption].
    destruct (evaluates_meaning _ (value_type f) (Callee _ _ name) args f found (ends _)) as [v unfolded%meaning_unfolds];
      [now rewrite cast_same|congruence].
  Qed.

  (** The equation by which the prover unfolds a recursive function. *)
  Theorem has_values_unfolds name : has_values name ->
    match function_named prog name with
    | Some f => for_each _ (fun args =>
        all (in_domain f args) = true -> I _ (value_type f) (Callee _ _ name) args = function_value I f args)
    | None => False
    end.
  Proof.
    intros (f & found & ends). rewrite found.
    assert (each : forall t (P : val t -> Prop), (forall v, P v) -> for_each t P) by (induction t; simpl; auto).
    apply each. intros args met%all_spec.
    destruct (evaluates_meaning _ (value_type f) (Callee _ _ name) args f found (ends _)) as [v unfolded]; [now rewrite cast_same|].
    rewrite (agreement _ _ _ _ _ (meaning_unfolds _ _ _ _ _ _ unfolded)).
    apply (unfolding_value _ _ I) in unfolded as (g & again & ->); [|assumption].
    simpl in again. rewrite found in again. injection again as <-. now rewrite !cast_same.
  Qed.
End Defined.
