(** * A weakest precondition gives a derivation on the command's term *)

From Coq Require Import Bool Wellfounded.
From ImpExc Require Export PreconditionLaws HoareDerived.
Import (notations) Term.

Definition as_ending {Y} (r : flow Y) : Preconditions.ending Y :=
  match r with Ordinary v => Normal v | Exceptional x => Abrupt x end.

(** [Q] of the variables, with the bounds of the enclosing loops still in place. *)
Definition within (bounds : list Z) {Y} (Q : Preconditions.ending Y -> store -> Prop) : assertion Y :=
  fun r w => stored bounds (privates w) /\ Q (as_ending r) (variables w).

(** Each triple that [t] allows has a derivation on [f]. *)
Definition derives (total : bool) (bounds : list Z) {Y} (t : transformer Y) (f : term unit Y) : Prop :=
  forall w Q, stored bounds (privates w) -> t (variables w) Q -> from total f (Ordinary tt) w (within bounds Q).

(** Calls meet their contracts, and leave the caller's private locations alone. *)
Definition honours (total : bool) (env : environment) (calls : specs) : Prop :=
  forall ghost a r p v w Q o, calls ghost a r p v (variables w) Q -> env ghost a r p v w o ->
    acceptable (total || ghost) (fun e after => privates after = privates w /\ Q (as_ending e) (variables after)) o.

(** The rule of calls. *)
Theorem hoare_call total env calls ghost bounds {a r} (p : callee a r) Q : honours total env calls ->
  hoare (total || ghost) (ordinary (fun v w => stored bounds (privates w) /\ calls ghost a r p v (variables w) Q))
    (calling env ghost p) (within bounds Q).
Proof.
  intros honoured. apply hoare_primitive. intros [v|] w o [] run.
  pose proof (honoured ghost a r p v w Q o ltac:(assumption) run) as post.
  destruct o; [|exact post]. destruct post as [same post]. split; [now rewrite same|exact post].
Qed.

(** ** Terms without loops or calls *)

Section Expressions.
  Variables (F : valuation) (old : store) (total : bool).

  Lemma from_operation ghost {a r} (op : operator a r) v w Q :
    acceptable total Q (concluded (operate ghost op v) w) -> from total (operation ghost op) (Ordinary v) w Q.
  Proof.
    unfold operate. destruct op; try apply (from_function total (fun v => Ends (Ordinary (compute _ v))));
      destruct v; cbn [operation fault]; intros post; forwards;
      match type of post with context [if ?b then _ else _] => destruct b end; destruct ghost; now forwards.
  Qed.

  Lemma from_expression ghost {t} (e : expr t) : forall w Q,
    acceptable total Q (concluded (eval F ghost old e (variables w)) w) ->
    from total (expression F old ghost e) (Ordinary tt) w Q.
  Proof.
    induction e; intros w Q post; try destruct c; cbn [expression]; cbn [eval] in post; forwards; try exact post;
      repeat match goal with
      | IH : context [expression _ _ _ ?e] |- from _ (expression _ _ _ ?e) _ _ _ =>
          apply IH; clear IH; destruct (eval F ghost old e (variables w)) as [?v| |]; cbn [given] in post; forwards
      | b : val Bool |- _ => destruct b; cbn [shortcut] in post; forwards
      end; try exact post.
    now apply from_operation.
  Qed.

  Lemma from_locating ghost {t} (x : target t) : forall w Q,
    acceptable total Q (concluded (located (fun i => eval F ghost old i (variables w)) x) w) ->
    from total (locating F old ghost x) (Ordinary tt) w Q.
  Proof.
    induction x as [|t a IH i|? ? x IHx y IHy|]; intros w Q post; cbn [locating located] in *; forwards; try exact post.
    - apply IH. destruct (located _ a); forwards; try exact post.
      apply (from_expression ghost i). now destruct (eval _ _ _ i _); forwards.
    - apply IHx. destruct (located _ x); forwards; try exact post. apply IHy. now destruct (located _ y); forwards.
  Qed.

  Lemma from_binding {t} (x : names t) : forall v w (Q : assertion unit),
    Q (Ordinary tt) (World (bind x v (variables w)) (privates w)) -> from total (binding x) (Ordinary v) w Q.
  Proof.
    induction x as [|? ? x IHx y IHy|]; intros v w Q post; cbn [binding]; forwards; [exact post| |now destruct w].
    apply IHx. forwards. now apply IHy.
  Qed.

  Lemma derives_expression ghost bounds {t} (e : expr t) :
    derives total bounds (wp_evaluate F old ghost e) (expression F old ghost e).
  Proof. intros w Q kept pre. apply from_expression. unfold wp_evaluate, wp_look in pre. now destruct (eval _ _ _ e _). Qed.
End Expressions.

Ltac conclude := forwards; solve [assumption|split; assumption].

(** Goes over a part of the term by the derivation [part], and on from each way in which it ends. *)
Ltac over part :=
  lazymatch goal with
  | kept : stored _ _, pre : _ |- _ =>
      eapply from_weaker; [eapply part; [exact kept|exact pre]|]; clear kept pre;
      intros [?v|?x] ?w [kept pre]; cbn [as_ending] in pre;
      repeat match goal with u : unit |- _ => destruct u end; forwards; try exact (conj kept pre)
  end.

(** ** Commands *)

Lemma derives_landed total bounds l t c : derives total bounds t c -> derives total bounds (wp_landing l t) (landed l c).
Proof.
  intros inner w Q kept pre. forwards. over inner.
  destruct (caught _ x) as [[]|]; conclude.
Qed.

Lemma derives_looped total ghost bounds t test u c v step :
  derives (total || ghost) bounds t test -> derives (total || ghost) bounds u c -> derives (total || ghost) bounds v step ->
  passes step -> derives (total || ghost) bounds (wp_loop total ghost t u v) (looped test c step).
Proof.
  intros tested body stepped plain w Q kept (invariant & below & founded & start & round). apply from_try; [passing|].
  apply from_loop with (invariant := fun w => stored bounds (privates w) /\ invariant (variables w))
    (below := fun a b => below (variables a) (variables b)); [auto using wf_inverse_image|now split|].
  clear w kept start. intros w [kept pre%round]. apply from_compose. over tested.
  1: destruct v0; cbn [truth]; [|exact (conj kept pre)].
  1: apply from_compose; over (derives_landed _ _ Continuing _ _ body).
  1: over stepped; [tauto|].
  all: cbv beta iota delta [wp_early] in pre; destruct (caught _ x) as [[]|]; conclude.
Qed.

Section Commands.
  Variables (F : valuation) (env : environment) (calls : specs) (total : bool) (old : store).
  Hypothesis honoured : honours total env calls.

  Lemma derives_production ghost bounds {t} (v : source t) :
    derives (total || ghost) bounds (wp_produce F calls old ghost v) (production F env old ghost v).
  Proof.
    induction v as [| | | |? ? p args|? ? x IHx y IHy]; cbn [production wp_produce];
      [apply derives_expression|intros w Q kept pre..].
    1, 2: apply from_primitive; intros ? (v & ->); exact (conj kept (pre v)).
    - forwards. cbv beta iota delta [wp_cases wp_look] in pre. simpl. destruct (_ <? _); conclude.
    - forwards. over derives_expression. eapply from_rule; [now apply hoare_call with (calls := calls)|conclude].
    - forwards. over IHx. over IHy.
  Qed.

  Lemma derives_assignment ghost bounds {t} (x : target t) v :
    derives (total || ghost) bounds (wp F calls total old ghost (Assign x v))
      (assignment F old ghost x (production F env old ghost v)).
  Proof.
    assert (general : derives (total || ghost) bounds (wp F calls total old ghost (Assign x v))
                        (storing ghost ∘ ⟨locating F old ghost x, production F env old ghost v⟩)).
    { intros w Q kept pre. cbn [wp] in pre. cbv beta iota zeta delta [wp_cases wp_look] in pre. forwards. apply from_locating.
      generalize (located_same ghost (fun i => eval F ghost old i (variables w)) x).
      destruct (located _ x) as [y| |]; [intros (checked & _ & same); rewrite same in pre|intros checked..];
        rewrite checked in pre; forwards; [|conclude..].
      clear checked same. over derives_production.
      destruct (put _ _ y _ _); conclude. }
    destruct x; try exact general. clear general. intros w Q kept pre. cbn [assignment]. forwards. over derives_production.
  Qed.

  Theorem derives_command c : forall ghost bounds,
    derives (total || ghost) bounds (wp F calls total old ghost c) (command F env old ghost (length bounds) c).
  Proof.
    induction c using cmd_induction with (P0 := fun h => forall ghost bounds Y f next w Q, passes next ->
      from (total || ghost) f (Ordinary tt) w (fun r w =>
        match r with
        | Ordinary v => from (total || ghost) next r w (within bounds Q)
        | Exceptional x => stored bounds (privates w) /\ wp_handle F calls total old ghost h x (variables w) Q
        end) ->
      from (total || ghost) (dispatch F env old ghost (length bounds) h Y f next) (Ordinary tt) w (within bounds Q));
      intros ghost bounds; cbn [command dispatch]; fold (command F env old).
    - (* skip *) intros w Q kept pre. conclude.
    - apply derives_assignment.
    - (* sequence *) intros w Q kept pre. forwards. over IHc1. now apply IHc2.
    - (* if *) intros w Q kept pre. forwards. over (derives_production ghost bounds b).
      destruct v; forwards; [now apply IHc1|now apply IHc2].
    - (* while *) apply derives_looped; [apply (derives_production ghost bounds b)|apply IHc| |passing].
      intros w Q kept pre. conclude.
    - (* for *) intros w Q kept pre. apply from_compose.
      over (derives_expression F old (total || ghost) ghost bounds (Tuple lo hi)).
      destruct v as [first last]. eapply from_weaker.
      + eapply derives_looped with (bounds := last :: bounds); [|apply (IHc ghost (last :: bounds))| |passing| |exact pre].
        * intros now R [bound outer] post. forwards. simpl. rewrite bound. repeat split; assumption.
        * intros now R outer post. conclude.
        * now apply stored_push.
      + now intros r now [[_ outer] post].
    - (* throw *) intros w Q kept pre. forwards. over derives_expression.
    - (* try *) intros w Q kept pre. apply IHc0; [passing|]. over IHc.
    - (* finally *) intros w Q kept pre. forwards. over IHc1; over IHc2.
    - (* assert *) intros w Q kept pre. forwards.
      over (derives_expression F old (total || ghost) true bounds p). destruct v; conclude.
    - (* assume *) intros w Q kept pre. forwards.
      over (derives_expression F old (total || ghost) true bounds p). destruct v; conclude.
    - (* print *) intros w Q kept pre. forwards. over derives_expression.
    - (* ghost *) intros w Q kept pre. apply hoare_ghost.
      specialize (IHc true bounds w Q kept pre). now rewrite orb_true_r in IHc.
    - (* no handler *) intros Y f next w Q plain pre. forwards.
      apply (from_weaker _ _ _ _ _ _ pre). intros [v|x] now post; conclude.
    - (* catch *) intros Y f next w Q plain pre. apply IHc0; [passing|]. forwards.
      apply (from_weaker _ _ _ _ _ _ pre). intros [v|thrown] now post; forwards; [exact post|].
      cbn [wp_handle] in post. destruct (caught e thrown); forwards; [|exact post]. apply from_binding.
      destruct post as [kept post]. exact (IHc ghost bounds (World _ _) Q kept post).
  Qed.
End Commands.

Theorem derives_routine prog env calls total ghost p args w Q :
  honours total env calls -> wp_invoke prog calls total ghost p args (variables w) Q ->
  from (total || ghost) (routine (meaning prog) env ghost p args (variables w)) (Ordinary tt) w (within [] Q).
Proof.
  intros honoured pre. unfold routine.
  pose proof (derives_landed _ _ Returning _ _
    (derives_command (meaning prog) _ _ _ (entry p args (variables w)) honoured (body p) ghost [])) as inner.
  simpl length in inner. set (c := landed Returning _) in *. assert (plain : passes c) by (unfold c; passing). clearbody c.
  forwards. eapply from_weaker; [eapply inner; [exact I|exact pre]|]. intros [v|x] now [? post]; conclude.
Qed.
