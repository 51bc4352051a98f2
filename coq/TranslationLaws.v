(** * First facts about the translation

    No command is a catcher, and the term of an expression is [eval]. *)

From Coq Require Import FunctionalExtensionality PropExtensionality Lia.
From ImpExc Require Export Translation.
From ImpExc Require PreconditionLaws.
Import (notations) Term.

(** ** Computing with terms that have one ending *)

Lemma same_endings {Y} (these those : ending Y -> Prop) : (forall o, these o <-> those o) -> these = those.
Proof. intros same. extensionality o. apply propositional_extensionality, same. Qed.

Lemma andthen_one {X Y} middle (next : arrow X Y) :
  andthen (fun o => o = middle) next = match middle with Ends r w => next r w | Halts h => fun o => o = Halts h end.
Proof.
  apply same_endings. intros o. split.
  - intros (? & -> & rest). now destruct middle.
  - exists middle. now destruct middle.
Qed.

(** ** Terms that hand exceptions on *)

Definition passes {X Y} (f : term X Y) : Prop := obeys NoCatcher (denote f).

Lemma passed {X Y} (f : term X Y) x w : passes f -> denote f (Exceptional x) w = fun o => o = Ends (Exceptional x) w.
Proof. intros H. apply same_endings, H. Qed.

Lemma passes_compose {X Y Z} (f : term X Y) (g : term Y Z) : passes f -> passes g -> passes (g ∘ f).
Proof. intros first second x w o. simpl. rewrite (passed f), andthen_one by assumption. apply second. Qed.

Lemma passes_copair {A B Y} (f : term A Y) (g : term B Y) : passes g -> passes ⟦f | g⟧.
Proof. trivial. Qed.

Lemma passes_ghostly {X Y} (f : term X Y) : passes f -> passes (ghostly f).
Proof. intros H x w o. simpl. rewrite (passed f) by assumption. split; [now intros (? & -> & ->)|eauto]. Qed.

Create HintDb passes.

(** Follows the shape of a term, down to the parts that hand exceptions on by definition. *)
Ltac passing :=
  lazymatch goal with
  | |- passes (_ ∘ _) => apply passes_compose; passing
  | |- passes ⟦_ | _⟧ => apply passes_copair; passing
  | |- passes (ghostly _) => apply passes_ghostly; passing
  | |- passes (if ?b then _ else _) => destruct b; passing
  | |- passes _ =>
      first [ solve [auto with passes nocore] | exact (fun _ _ _ => iff_refl _)
            | progress unfold branch, keeping, finally, increment, bounding, read, print, rewriting, guarded, storing,
                Term.throw; passing ]
  end.

Lemma passes_binding {t} (x : names t) : passes (binding x).
Proof. induction x; cbn [binding]; passing. Qed.

Lemma passes_operation ghost {a r} (op : operator a r) : passes (operation ghost op).
Proof. destruct op; cbn [operation]; passing. Qed.
#[export] Hint Extern 1 (passes (binding ?x)) => apply (passes_binding x) : passes.
#[export] Hint Extern 1 (passes (operation _ _)) => apply passes_operation : passes.
#[export] Hint Extern 2 (passes _) => match goal with H : context [passes] |- _ => solve [apply H] end : passes.

Lemma passes_expression F old ghost {t} (e : expr t) : passes (expression F old ghost e).
Proof. induction e; try destruct c; cbn [expression]; passing. Qed.
#[export] Hint Extern 1 (passes (expression _ _ _ ?e)) => apply (passes_expression _ _ _ e) : passes.

Lemma passes_production F env old ghost {t} (v : source t) : passes (production F env old ghost v).
Proof. induction v; cbn [production]; passing. Qed.
#[export] Hint Extern 1 (passes (production _ _ _ _ ?v)) => apply (passes_production _ _ _ _ v) : passes.

Theorem passes_command F env old c : forall ghost depth, passes (command F env old ghost depth c).
Proof.
  induction c using PreconditionLaws.cmd_induction with
    (P0 := fun h => forall ghost depth Y f next, passes f -> passes next -> passes (dispatch F env old ghost depth h Y f next));
    intros; cbn [command dispatch]; try passing.
  - destruct x; cbn [assignment]; passing.
  - apply IHc0; passing.
  - apply IHc0; passing.
Qed.
#[export] Hint Extern 1 (passes (command _ _ _ _ _ _)) => apply passes_command : passes.

(** ** Expressions *)

Ltac evaluate :=
  repeat first
    [ progress (cbn; unfold mapping, pairing, passing) | rewrite andthen_one | rewrite passed by passing ].

(** [f] has one ending, which [get] computes, and leaves the state alone. *)
Definition computes {X Y} (f : term X Y) (get : X -> store -> result Y) : Prop :=
  forall v w, denote f (Ordinary v) w = fun o => o = concluded (get v (variables w)) w.

Lemma operation_computes ghost {a r} (op : operator a r) : computes (operation ghost op) (fun v _ => operate ghost op v).
Proof.
  intros v w. destruct op; try reflexivity; destruct v; unfold operate; evaluate.
  1, 2: destruct (_ =? 0).
  5: destruct (_ && _)%bool.
  7: destruct (0 <=? _).
  all: now destruct ghost; evaluate.
Qed.

Theorem expression_is_eval F old ghost {t} (e : expr t) :
  computes (expression F old ghost e) (fun _ => eval F ghost old e).
Proof.
  induction e; intros [] w; try reflexivity; try destruct c; evaluate;
    repeat match goal with
    | IH : computes (expression _ _ _ ?e) _ |- context [denote (expression _ _ _ ?e)] =>
        rewrite IH; destruct (eval F ghost old e (variables w)) as [?v| |]; evaluate
    | b : val Bool |- _ => destruct b; evaluate
    end; try reflexivity.
  apply operation_computes.
Qed.

(** ** Assignments *)

Fixpoint located (index : expr Int -> result Z) {t} (x : target t) : result (target t) :=
  match x with
  | Element a i => let? a := located index a in let? k := index i in Value (Element a (Number k))
  | Targets x y => let? x := located index x in let? y := located index y in Value (Targets x y)
  | Whole x => Value (Whole x)
  | Dropped => Value Dropped
  end.

(** It makes no difference that indices are evaluated once, and beforehand. *)
Lemma located_same ghost index {t} (x : target t) :
  match located index x with
  | Value y => indices index x = Value tt /\
      contents ghost index x = contents ghost literal y /\ put ghost index x = put ghost literal y
  | Raise e => indices index x = Raise e
  | Undefined => indices index x = Undefined
  end.
Proof.
  induction x as [|t a IH i|? ? x IHx y IHy|]; simpl; auto.
  - destruct (located index a); [|now rewrite IH..]. destruct IH as (-> & -> & ->). now destruct (index i).
  - destruct (located index x); [|now rewrite IHx..]. destruct IHx as (-> & _ & ->).
    destruct (located index y); [|assumption..]. now destruct IHy as (-> & _ & ->).
Qed.

Lemma locating_computes F old ghost {t} (x : target t) :
  computes (locating F old ghost x) (fun _ s => located (fun i => eval F ghost old i s) x).
Proof.
  induction x as [|t a IH i|? ? x IHx y IHy|]; intros [] w; try reflexivity; evaluate.
  - rewrite IH. destruct (located _ a); evaluate; trivial.
    rewrite (expression_is_eval F old ghost i). now destruct (eval _ _ _ i _); evaluate.
  - rewrite IHx. destruct (located _ x); evaluate; trivial. rewrite IHy. now destruct (located _ y); evaluate.
Qed.

(** ** The bounds of loops *)

Lemma stored_push bounds hi w :
  stored bounds (privates w) -> stored (hi :: bounds) (privates (deposit (private (length bounds)) hi w)).
Proof.
  intros H. simpl. split; [now rewrite Nat.eqb_refl|].
  generalize (le_n (length bounds)). generalize (length bounds) at 2 3 as n.
  induction bounds as [|b outer IH]; simpl in *; intros n above; [trivial|].
  destruct (Nat.eqb_spec (length outer) n); [lia|]. split; [apply H|apply IH; [apply H|lia]].
Qed.
