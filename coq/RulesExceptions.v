(** * The rules about exceptions

    They are the duals of those about locations. *)

From Coq Require Import ClassicalEpsilon.
From ImpExc Require Export RulesState.
Import Term Equations.

(** ** Exceptions *)

Definition disjoint {X Y} (e : exception X) (r : exception Y) : Prop := forall u v, wrap e u <> wrap r v.

Record faithful {X} (e : exception X) : Prop := {
  unwrap_wrap : forall v, unwrap e (wrap e v) = Some v;
  wrap_unwrap : forall x v, unwrap e x = Some v -> x = wrap e v;
  leaves_names : eventually (fun name => forall t, disjoint e (the_exception t name)) }.

Lemma disjoint_sym {X Y} (e : exception X) (r : exception Y) : disjoint e r -> disjoint r e.
Proof. intros H u v E. exact (H v u (eq_sym E)). Qed.

Definition label_in (x : exit) : label := let '(Exit e _) := x in label_of e.

Lemma the_exceptions_disjoint t u a b : String.eqb a b = false -> disjoint (the_exception t a) (the_exception u b).
Proof. intros different%String.eqb_neq p q [=]%(f_equal label_in). auto. Qed.

Lemma the_exception_faithful t name : faithful (the_exception t name).
Proof.
  split.
  - intros v. cbn. rewrite String.eqb_refl. destruct (type_eq_dec t t); [|tauto]. cbn. now rewrite cast_same, inward_outward.
  - intros [u [[other| | |]] p] v; try discriminate. cbn. destruct (String.eqb_spec other name) as [->|]; [|discriminate].
    destruct (type_eq_dec u t) as [->|]; [|discriminate]. intros [= <-]. now rewrite cast_same, outward_inward.
  - apply (eventually_weaken _ _ (eventually_other name)). auto using the_exceptions_disjoint.
Qed.

(** Exceptions that are faithful, and disjoint from each other. *)
Inductive something := | Of {X} (e : exception X).

Fixpoint disjoint_from {X} (e : exception X) (all : list something) : Prop :=
  match all with [] => True | Of r :: others => disjoint e r /\ disjoint_from e others end.

Fixpoint distinct (all : list something) : Prop :=
  match all with [] => True | Of e :: others => faithful e /\ disjoint_from e others /\ distinct others end.

Lemma spare_names all : distinct all -> eventually (fun name => forall t, disjoint_from (the_exception t name) all).
Proof.
  induction all as [|[X e] others IH]; [exists O; easy|]. intros (F & _ & D).
  apply (eventually_weaken _ _ (eventually_both _ _ (leaves_names e F) (IH D))). intros name [] t. split; auto using disjoint_sym.
Qed.

(** There is always one more exception. *)
Lemma new_exception t all : distinct all -> exists e : exception (carrier t), distinct (Of e :: all).
Proof.
  intros D. destruct (eventually_some _ (spare_names _ D)) as [name H]. exists (the_exception t name). split; auto using the_exception_faithful.
Qed.

(** ** Catching after raising *)

Theorem rule_untag_tag {X} (e : exception X) : faithful e -> untag e ∘ tag e ==~ id.
Proof.
  intros F. apply same_denotation. intros [v|x] w H; [|destruct (H eq_refl)]. cbn. rewrite andthen_ends. cbn. now rewrite (unwrap_wrap e F).
Qed.

Lemma unwrap_disjoint {X Y} {e : exception X} {r : exception Y} : faithful e -> disjoint e r -> forall v, unwrap e (wrap r v) = None.
Proof. intros F D v. destruct (unwrap e _) as [u|] eqn:E; [|reflexivity]. apply F in E. now destruct (D u v). Qed.

Theorem rule_untag_other {X Y} (e : exception X) (r : exception Y) : faithful e -> disjoint e r -> untag e ∘ tag r ==~ empty ∘ tag r.
Proof.
  intros F D. apply same_denotation. intros [v|x] w H; [|destruct (H eq_refl)]. cbn. rewrite !andthen_ends. cbn. now rewrite (unwrap_disjoint F D).
Qed.

(** ** The exceptions that a term does not catch *)

Definition passes {V X Y} (e : exception V) (f : term X Y) : Prop :=
  forall v w, denote f (Exceptional (wrap e v)) w = fun o => o = Ends (Exceptional (wrap e v)) w.

Section Passes.
  Context {V} (e : exception V).

  Lemma passes_propagator {X Y} (f : term X Y) : is NoCatcher f -> passes e f.
  Proof. intros C v. apply hands_on, C. Qed.

  Lemma passes_untag {X} (r : exception X) : faithful r -> disjoint r e -> passes e (untag r).
  Proof. intros F D v w. cbn. now rewrite (unwrap_disjoint F D). Qed.

  Lemma passes_compose {X Y Z} (g : term Y Z) (f : term X Y) : passes e g -> passes e f -> passes e (g ∘ f).
  Proof. intros G F v w. cbn. rewrite F, andthen_ends. apply G. Qed.

  Lemma passes_copair {A B Y} (f : term A Y) (g : term B Y) : passes e g -> passes e ⟦f | g⟧.
  Proof. exact (fun G => G). Qed.
End Passes.

(** ** Every exit belongs to some exception

    The one new exception that the kernel asks about stands for all that are
    not named, because it may be chosen to raise any given exit. *)

Definition exchange (a b x : exit) : exit :=
  if excluded_middle_informative (x = a) then b else if excluded_middle_informative (x = b) then a else x.

Lemma exchange_twice a b x : exchange a b (exchange a b x) = x.
Proof. unfold exchange. repeat destruct excluded_middle_informative; congruence. Qed.

(** [e], but that it raises [x] for the value [v]. *)
Definition diverted {X} (e : exception X) (v : X) (x : exit) : exception X :=
  Wrapping (fun u => exchange (wrap e v) x (wrap e u)) (fun y => unwrap e (exchange (wrap e v) x y)).

Definition foreign (x : exit) '(Of e) : Prop := forall v, x <> wrap e v.

Lemma diverted_disjoint {X Y} (e : exception X) v x (r : exception Y) : foreign x (Of r) -> disjoint e r -> disjoint (diverted e v x) r.
Proof. intros F D u p. cbn. unfold exchange. repeat destruct excluded_middle_informative; auto. Qed.

Lemma eventually_foreign x : eventually (fun name => forall t, foreign x (Of (the_exception t name))).
Proof.
  apply (eventually_weaken _ _ (eventually_other (match label_in x with Exception name => name | _ => "" end))).
  intros name other t v ->. cbn in other. now rewrite String.eqb_refl in other.
Qed.

Lemma owner t x all : distinct all -> Forall (foreign x) all -> exists (e : exception (carrier t)) v, distinct (Of e :: all) /\ x = wrap e v.
Proof.
  intros (e & F & others & D)%(new_exception t) unnamed. pose (v := inward t (zero t)).
  exists (diverted e v x), v. split; [split; [split | split]|]; cbn; auto.
  - intros u. rewrite exchange_twice. apply F.
  - intros y u <-%F. now rewrite exchange_twice.
  - apply (eventually_weaken _ _ (eventually_both _ _ (eventually_foreign x) (leaves_names e F))). intros name []. auto using diverted_disjoint.
  - clear D. induction unnamed as [|[] ? ? _ IH]; cbn in others; [exact I|]. split; [apply diverted_disjoint|]; tauto.
  - unfold exchange. now destruct excluded_middle_informative.
Qed.

(** The premise of [coobserve] for an exception. There is none if neither side catches it. *)
Definition agree_after s {V Y} (e : exception V) (f g : term void Y) : Prop :=
  equation (Equality s true) (f ∘ tag e) (g ∘ tag e) \/ passes e f /\ passes e g.

Theorem rule_coobserve s t {Y} (f g : term void Y) named :
  distinct named -> Forall (fun '(Of e) => agree_after s e f g) named ->
  (forall other : exception (carrier t), distinct (Of other :: named) -> equation (Equality s true) (f ∘ tag other) (g ∘ tag other)) ->
  equation (Equality s false) f g.
Proof.
  intros D each others [[]|x] w _.
  assert (exists V (e : exception V) v, x = wrap e v /\ agree_after s e f g) as (V & e & v & -> & [E | [F G]]).
  - destruct (classic (Forall (foreign x) named)) as [unnamed | H].
    + destruct (owner t x _ D unnamed) as (e & v & new & ->). exists _, e, v. split; [|left]; auto.
    + clear D others. induction each as [|[V e] named agree _ IH]; [now destruct H|].
      destruct (classic (exists v, x = wrap e v)) as [[v E] | N]; [now exists V, e, v|].
      apply IH. contradict H. constructor; [|exact H]. intros v E. eauto.
  - specialize (E (Ordinary v) w (fun _ => I)). cbn in E. now rewrite !andthen_ends in E.
  - rewrite F, G. split; apply covered_refl.
Qed.
