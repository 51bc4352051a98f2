(** * Decorations bound the effects

    The kernel infers a decoration from the shape of a term. Here is that
    inference, and the proof that the term then obeys the decoration. *)

From Coq Require Import Relations FunctionalExtensionality PropExtensionality.
From ImpExc Require Export Terms.
Import Term.

(** ** Sequences of arrows *)

Lemma same_endings {Y} (these those : ending Y -> Prop) : (forall o, these o <-> those o) -> these = those.
Proof. intros same. extensionality o. apply propositional_extensionality, same. Qed.

Lemma andthen_ends {X Y} r w (next : arrow X Y) : andthen (fun o => o = Ends r w) next = next r w.
Proof. apply same_endings. split; [intros (m & -> & H); exact H | exists (Ends r w); auto]. Qed.

Lemma andthen_id {X} (first : ending X -> Prop) : andthen first (fun a w o => o = Ends a w) = first.
Proof. apply same_endings. split; [intros ([] & H & ->); exact H | exists o; destruct o; auto]. Qed.

Lemma andthen_assoc {X Y Z} first (f : arrow X Y) (g : arrow Y Z) :
  andthen (andthen first f) g = andthen first (fun a w => andthen (f a w) g).
Proof.
  apply same_endings. split.
  - intros (n & (m & Hm & Hn) & Ho). exists m. destruct m; [split; [|exists n] | subst n]; auto.
  - intros ([r w|h] & Hm & Ho).
    + destruct Ho as (n & Hn & Ho). exists n. split; [exists (Ends r w)|]; auto.
    + exists (Halts h). split; [exists (Halts h)|]; auto.
Qed.

(** Only what follows an ending that occurs matters. *)
Lemma andthen_ext {X Y} (first : ending X -> Prop) (f g : arrow X Y) :
  (forall r w, first (Ends r w) -> f r w = g r w) -> andthen first f = andthen first g.
Proof.
  intros same. apply same_endings.
  split; intros (m & Hm & Ho); exists m; (split; [exact Hm|]); destruct m; auto; [rewrite <- same | rewrite same]; auto.
Qed.

(** ** What a term obeys *)

Definition is (c : condition) {X Y} (f : term X Y) : Prop := obeys c (denote f).

Lemma hands_on {X Y} {f : term X Y} : is NoCatcher f -> forall x w, denote f (Exceptional x) w = fun o => o = Ends (Exceptional x) w.
Proof. intros H x w. apply same_endings, H. Qed.

Lemma obeys_mapping c {X Y} (f : X -> Y) : obeys c (mapping f).
Proof.
  destruct c; cbn; try tauto; try discriminate; intros [v|x]; cbn; try congruence.
  1, 2: intros; subst; reflexivity.
  all: split; [eexists; reflexivity | discriminate].
Qed.

Lemma obeys_sequence c {X Y Z} (f : arrow X Y) (g : arrow Y Z) :
  obeys c f -> obeys c g -> obeys c (fun a w => andthen (f a w) g).
Proof.
  destruct c; cbn; intros F G.
  - intros a w o e (m & Hm & Ho). exists (moved e m). split; [eauto|]. destruct m; cbn; [eauto | subst; auto].
  - intros a w r after ([] & Hm & Ho); [|discriminate]. apply F in Hm. apply G in Ho. congruence.
  - intros v w x after ([[]|] & Hm & Ho); [eapply G | eapply F | discriminate]; eauto.
  - intros x w o. rewrite (same_endings _ _ (F x w)), andthen_ends. apply G.
  - intros a w. destruct (F a w) as [[m Hm] never]. split.
    + destruct m as [r s|h]; [|destruct (never _ Hm)]. destruct (G r s) as [[o Ho] _]. exists o, (Ends r s). auto.
    + intros h ([r s|k] & Hn & Ho); [eapply G | eapply never]; eauto.
  - intros a w o p (m & Hm & Ho) (n & Hn & Hp). rewrite (F _ _ _ _ Hn Hm) in Hp. destruct m; [eauto | congruence].
Qed.

(** An arrow that picks another by the value that it is given. *)
Lemma obeys_passing c {X Y} (m : X -> world -> ending Y -> Prop) :
  (c <> NoCatcher -> forall v, exists V (u : V) (f : arrow V Y), obeys c f /\ m v = f (Ordinary u)) -> obeys c (passing m).
Proof.
  intros H. destruct c; cbn; try tauto; specialize (H ltac:(discriminate)).
  3: intros v; destruct (H v) as (V & u & f & F & ->); apply F.
  all: intros [v|x]; cbn; [destruct (H v) as (V & u & f & F & ->); apply F | try congruence].
  - intros; subst; reflexivity.
  - split; [eexists; reflexivity | discriminate].
Qed.

Lemma is_pure c {X Y} (f : X -> Y) : is c (pure f).
Proof. apply obeys_mapping. Qed.

Lemma denote_id {X} : denote (@id X) = mapping (fun v => v).
Proof. extensionality a. destruct a; reflexivity. Qed.

Lemma is_id c {X} : is c (@id X).
Proof. unfold is. rewrite denote_id. apply obeys_mapping. Qed.

Lemma is_compose c {X Y Z} (g : term Y Z) (f : term X Y) : is c g -> is c f -> is c (g ∘ f).
Proof. intros G F. exact (obeys_sequence c _ _ F G). Qed.

Lemma is_pair c {X A B} (f : term X A) (g : term X B) : is c f -> is c g -> is c ⟨f, g⟩.
Proof.
  intros F G. apply obeys_passing. intros _ v.
  exists X, v, (fun a w => andthen (denote f a w) (passing (fun a w => andthen (denote g (Ordinary v) w) (mapping (fun b => (a, b)))))).
  split; [|reflexivity].
  apply obeys_sequence, obeys_passing; [exact F|]. intros _ a.
  exists X, v, (fun u w => andthen (denote g u w) (mapping (fun b => (a, b)))). split; [|reflexivity].
  apply obeys_sequence, obeys_mapping. exact G.
Qed.

Lemma is_copair c {A B Y} (f : term A Y) (g : term B Y) : is c f -> is c g -> is c ⟦f | g⟧.
Proof. destruct c; intros F G; try exact G; (intros [[]|] || intros []); cbn; (apply F || apply G). Qed.

Lemma is_down c {X Y} (f : term X Y) : c = NoCatcher \/ is c f -> is c (down f).
Proof. intros H. apply obeys_passing. intros other v. exists X, v, (denote f). tauto. Qed.

Local Ltac directly :=
  cbn; intros; repeat match goal with a : flow _ |- _ => destruct a | v : void |- _ => destruct v end;
  cbn in *; subst; try (split; [eexists; reflexivity|]); (congruence || easy).

Lemma is_lookup c {X} (x : location X) : c <> StateFree -> is c (lookup x).
Proof. destruct c; directly. Qed.

Lemma is_update c {X} (x : location X) : c <> StateFree -> c <> NoModifier -> is c (update x).
Proof. destruct c; directly. Qed.

Lemma is_tag c {X} (e : exception X) : c <> ExceptionFree -> is c (tag e).
Proof. destruct c; directly. Qed.

Lemma is_untag c {X} (e : exception X) : c <> NoCatcher -> is c (untag e).
Proof. destruct c; directly. Qed.

Lemma is_stop c {X Y} h : c <> Ending -> is c (@stop X Y h).
Proof. destruct c; directly. Qed.

Lemma is_choose c {Y} (v : Y) : c <> Deterministic -> is c (@choose Y).
Proof.
  destruct c; intros H; try tauto; cbn; try tauto.
  - intros [] w o e; cbn; [intros [u ->]; exists u | intros ->]; reflexivity.
  - intros [] w r after; cbn; [intros []|]; congruence.
  - intros _ w x after []; discriminate.
  - intros [] w; cbn; (split; [unshelve eauto; exact v|]); [intros h []|]; discriminate.
Qed.

(** ** Loops *)

Section Loop.
  Variables (b : term unit boolean) (c : term unit unit).
  Let next := goes_on (denote b) (denote c).

  Definition one_turn : term unit bool := ⟦pure (fun _ => true) ∘ c | const false⟧ ∘ b.

  Lemma turn_is w : turn (denote b) (denote c) w = denote one_turn (Ordinary tt) w.
  Proof. apply andthen_ext. intros [[[]|[]]|x] s _; cbn; [reflexivity | | reflexivity]. apply same_endings. split; congruence. Qed.

  Lemma is_turn k : is k b -> is k c -> is k one_turn.
  Proof. unfold one_turn, const. auto using is_compose, is_copair, is_pure. Qed.

  (** The ways in which the last turn leaves. *)
  Lemma leaves_cases w o : leaves (denote b) (denote c) w o <->
    match o with
    | Ends (Ordinary _) s => denote one_turn (Ordinary tt) w (Ends (Ordinary false) s)
    | Ends (Exceptional x) s => denote one_turn (Ordinary tt) w (Ends (Exceptional x) s)
    | Halts h => denote one_turn (Ordinary tt) w (Halts h)
    end.
  Proof.
    unfold leaves. rewrite turn_is. split.
    - intros ([[]|] & H & E); cbn in E; [destruct E| |]; subst; exact H.
    - destruct o as [[[]|]|]; intros H; eexists; (split; [exact H|]); cbn; auto.
  Qed.

  (** What each turn keeps true of the state, the loop does. *)
  Lemma loop_keeps (P : world -> Prop) :
    (forall w r s, denote one_turn (Ordinary tt) w (Ends r s) -> P w -> P s) ->
    forall a w r s, denote (loop b c) a w (Ends r s) -> P w -> P s.
  Proof.
    intros step [v|x] w r s; cbn; [|congruence]. intros [(last & path & H) | []]; [|discriminate].
    induction path as [w|w u last first _ IH].
    - apply leaves_cases in H. destruct r; eauto.
    - unfold goes_on in first. rewrite turn_is in first. eauto.
  Qed.

  Lemma loop_raises v w x s :
    denote (loop b c) (Ordinary v) w (Ends (Exceptional x) s) -> exists u, denote one_turn (Ordinary tt) u (Ends (Exceptional x) s).
  Proof. intros [(last & _ & H) | []]; [|discriminate]. apply leaves_cases in H. eauto. Qed.

  Lemma loop_state_free : is StateFree one_turn -> is StateFree (loop b c).
  Proof.
    intros free [v|x] w o e; cbn; [|intros ->; reflexivity]. intros [(last & _ & H) | (-> & inside & start & stays)].
    - left. exists e. split; [constructor|]. rewrite leaves_cases in *. destruct o as [[]|]; exact (free _ _ _ e H).
    - right. split; [reflexivity|]. exists (eq e). split; [reflexivity|]. intros ? <-. exists e. split; [|reflexivity].
      destruct (stays _ start) as (u & H & _). unfold goes_on in *. rewrite turn_is in *. exact (free _ _ _ e H).
  Qed.

  Lemma loop_deterministic : is Deterministic one_turn -> is Deterministic (loop b c).
  Proof.
    intros one.
    assert (functional : forall w u s, next w u -> next w s -> u = s).
    { intros w u s U S. unfold next, goes_on in *. rewrite turn_is in *. pose proof (one _ _ _ _ U S). congruence. }
    assert (exclusive : forall w u o, next w u -> ~ leaves (denote b) (denote c) w o).
    { intros w u o U H%leaves_cases. unfold next, goes_on in U. rewrite turn_is in U.
      destruct o as [[]|]; discriminate (one _ _ _ _ U H). }
    assert (finite : forall w last o, clos_refl_trans_1n _ next w last -> leaves (denote b) (denote c) last o ->
                     ~ endless (denote b) (denote c) w).
    { intros w last o path H (inside & start & stays). induction path as [w|w u last first _ IH];
        destruct (stays _ start) as (s & S & still); [exact (exclusive _ _ _ S H)|].
      rewrite (functional _ _ _ S first) in still. auto. }
    intros [v|x] w o p; cbn; [|congruence].
    intros [(l & path & O) | [-> O]] [(m & other & P) | [-> P]]; try solve [reflexivity | exfalso; eapply finite; eauto].
    induction path as [w|w u l first _ IH]; destruct other as [|s m second other]; try solve [exfalso; eapply exclusive; eauto].
    - rewrite leaves_cases in O, P. destruct o as [[[]|]|], p as [[[]|]|]; pose proof (one _ _ _ _ O P); congruence.
    - rewrite (functional _ _ _ second first) in other. auto.
  Qed.

  Lemma is_loop k : k <> Ending -> is k b -> is k c -> is k (loop b c).
  Proof.
    intros other B C. pose proof (is_turn k B C) as T. destruct k; try tauto.
    - exact (loop_state_free T).
    - intros a w r s H. apply (loop_keeps (fun s => s = w)) in H; auto. intros ? ? ? step <-. exact (T _ _ _ _ step).
    - intros v w x s [u H]%loop_raises. exact (T _ _ _ _ H).
    - cbn. tauto.
    - exact (loop_deterministic T).
  Qed.
End Loop.

(** ** The exceptions that escape

    [f] raises only [thrown], and never hands on [caught]. *)

Definition escapes {X Y} (f : term X Y) (thrown caught : exit -> Prop) : Prop :=
  forall a w x s, denote f a w (Ends (Exceptional x) s) -> thrown x \/ (a = Exceptional x /\ ~ caught x).

Definition nothing : exit -> Prop := fun _ => False.
Definition owns {X} (e : exception X) (x : exit) : Prop := unwrap e x <> None.

Lemma escapes_free {X Y} (f : term X Y) : is ExceptionFree f -> is NoCatcher f -> escapes f nothing nothing.
Proof. intros F C [v|y] w x s H; [destruct (F _ _ _ _ H)|]. apply C in H. right. split; [congruence | auto]. Qed.

Lemma escapes_tag {X} (e : exception X) : escapes (tag e) (fun x => exists v, x = wrap e v) nothing.
Proof. intros [v|y] w x s [= -> _]; [left | right]; eauto. Qed.

Lemma escapes_untag {X} (e : exception X) : escapes (untag e) nothing (owns e).
Proof. intros [[]|y] w x s. cbn. unfold owns. destruct (unwrap e y) eqn:E; intros [= -> _]. auto. Qed.

Section Escapes.
  Context {tf cf tg cg : exit -> Prop}.

  Lemma escapes_compose {X Y Z} (g : term Y Z) (f : term X Y) : escapes g tg cg -> escapes f tf cf ->
    escapes (g ∘ f) (fun x => tf x /\ ~ cg x \/ tg x) (fun x => cf x \/ cg x).
  Proof. intros G F a w x s ([] & Hm & Ho); [|discriminate]. apply G in Ho as [|[-> ?]]; [|apply F in Hm]; tauto. Qed.

  Lemma escapes_pair {X A B} (f : term X A) (g : term X B) : escapes f tf cf -> escapes g tg cg ->
    escapes ⟨f, g⟩ (fun x => tf x \/ tg x) nothing.
  Proof.
    intros F G [v|y] w x s; [|intros [= -> _]; auto]. intros ([[]|] & Hm & Ho); [| |discriminate].
    - destruct Ho as ([[]|] & Hn & [= -> _]). apply G in Hn as [|[[=] _]]. auto.
    - injection Ho as -> _. apply F in Hm as [|[[=] _]]. auto.
  Qed.

  Lemma escapes_copair {A B Y} (f : term A Y) (g : term B Y) : escapes f tf cf -> escapes g tg cg ->
    escapes ⟦f | g⟧ (fun x => tf x \/ tg x) cg.
  Proof. intros F G [[v|v]|y] w x s H; [apply F in H | apply G in H ..]; destruct H as [|[[= ->] ?]]; auto. Qed.

  Lemma escapes_down {X Y} (f : term X Y) : escapes f tf cf -> escapes (down f) tf nothing.
  Proof. intros F [v|y] w x s; [intros [|[[=] _]]%F | intros [= -> _]]; auto. Qed.

  (** So [down f] has [e = 0] if nothing escapes from [f]. *)
  Lemma down_free {X Y} (f : term X Y) : escapes f tf cf -> (forall x, ~ tf x) -> is ExceptionFree (down f).
  Proof. intros F none v w x s [H|[[=] _]]%F. exact (none _ H). Qed.
End Escapes.

Lemma escapes_loop {tb cb tc cc} b c : escapes b tb cb -> escapes c tc cc -> escapes (loop b c) (fun x => tb x \/ tc x) nothing.
Proof.
  intros B C [v|y] w x s; [|intros [= -> _]; auto]. intros [u H]%loop_raises.
  assert (P : forall X (f : X -> bool), escapes (pure f) nothing nothing) by (intros; apply escapes_free; apply is_pure).
  apply (escapes_compose _ _ (escapes_copair _ _ (escapes_compose _ _ (P _ _) C) (P _ _)) B) in H as [H|[[=] _]].
  unfold nothing in H. tauto.
Qed.

(** ** The inference *)

(** The exceptions that a term never passes on when they come in. *)
Fixpoint catches {X Y} (t : term X Y) : exit -> Prop :=
  match t with
  | untag e => owns e
  | compose g f => fun x => catches f x \/ catches g x
  | copair _ g => catches g
  | _ => nothing
  end.

(** Those that it may raise itself. *)
Fixpoint raises {X Y} (t : term X Y) : exit -> Prop :=
  match t with
  | tag e => fun x => exists v, x = wrap e v
  | compose g f => fun x => raises f x /\ ~ catches g x \/ raises g x
  | pair f g | copair f g | loop f g => fun x => raises f x \/ raises g x
  | down f => raises f
  | primitive m => fun x => exists a w s, m a w (Ends (Exceptional x) s) /\ a <> Exceptional x
  | _ => nothing
  end.

(** [inferred c t] says that the decoration of [t] includes the condition [c]. *)
Fixpoint inferred (c : condition) {X Y} (t : term X Y) : Prop :=
  match t with
  | compose g f | pair f g | copair f g => inferred c f /\ inferred c g
  | loop f g => c <> Ending /\ inferred c f /\ inferred c g
  | down f => c = NoCatcher \/ (c = ExceptionFree /\ forall x, ~ raises f x) \/ inferred c f
  | lookup _ => c <> StateFree
  | update _ => c <> StateFree /\ c <> NoModifier
  | tag _ => c <> ExceptionFree
  | untag _ => c <> ExceptionFree /\ c <> NoCatcher
  | primitive m => obeys c m
  | _ => True
  end.

Theorem raises_bounds_exceptions {X Y} (t : term X Y) : escapes t (raises t) (catches t).
Proof.
  induction t; cbn [raises catches].
  1, 5-12: apply escapes_free; first [apply is_id | apply obeys_mapping | apply is_lookup | apply is_update]; discriminate.
  - apply escapes_compose; assumption.
  - eapply escapes_pair; eassumption.
  - eapply escapes_copair; eassumption.
  - apply escapes_tag.
  - apply escapes_untag.
  - eapply escapes_down; eassumption.
  - eapply escapes_loop; eassumption.
  - intros a w x s H. destruct (Classical_Prop.classic (a = Exceptional x)); [right | left]; eauto.
Qed.

Theorem decorations_bound_effects c {X Y} (t : term X Y) : inferred c t -> is c t.
Proof.
  induction t; cbn [inferred]; intros H; try apply obeys_mapping.
  - apply is_id.
  - apply is_compose; tauto.
  - apply is_pair; tauto.
  - apply is_copair; tauto.
  - apply is_lookup, H.
  - apply is_update; apply H.
  - apply is_tag, H.
  - apply is_untag, H.
  - destruct H as [H | [[-> H] | H]]; [apply is_down; auto | | apply is_down; auto].
    exact (down_free _ (raises_bounds_exceptions t) H).
  - apply is_loop; tauto.
  - exact H.
Qed.
