(** * Laws of weakest preconditions

    One lemma says that [wp] is monotone in the postcondition, in what is known
    of calls, and from total to partial correctness. The rest follows from it. *)

From Coq Require Import Bool.
From ImpExc Require Export Preconditions.

(** Whatever [t] establishes, [u] does too, and every consequence of it. *)
Definition refines {A} (t u : transformer A) : Prop :=
  forall s (Q R : ending A -> store -> Prop), t s Q -> (forall e s, Q e s -> R e s) -> u s R.

Definition monotone {A} (t : transformer A) : Prop := refines t t.

Definition refine_all (ghost : bool) (some more : specs) : Prop :=
  forall a r name args, refines (some ghost a r name args) (more ghost a r name args).

(** Closed under the rule of consequence. *)
Definition upward (calls : specs) : Prop := forall ghost, refine_all ghost calls calls.

Lemma included_refines some more ghost : included some more -> upward more -> refine_all ghost some more.
Proof. intros sub up a r name args s Q R H. apply up, sub, H. Qed.

(** ** The combinators *)

Lemma done_refines {A} (a : A) : refines (wp_done a) (wp_done a).
Proof. unfold refines, wp_done. auto. Qed.

Lemma early_refines {A} x : refines (@wp_early A x) (wp_early x).
Proof. unfold refines, wp_early. auto. Qed.

Lemma look_refines {A} (read : store -> result A) : refines (wp_look read) (wp_look read).
Proof. unfold refines, wp_look. intros s. destruct (read s); auto. Qed.

Lemma change_refines write : refines (wp_change write) (wp_change write).
Proof. unfold refines, wp_change. auto. Qed.

Lemma choose_refines {A} : refines (@wp_choose A) wp_choose.
Proof. unfold refines, wp_choose. auto. Qed.

Lemma constant_refines {A} (P : Prop) : @refines A (fun _ _ => P) (fun _ _ => P).
Proof. unfold refines. auto. Qed.

Lemma cases_refines {A B} (t u : transformer A) (n m : A -> transformer B) e f :
  refines t u -> (forall a, refines (n a) (m a)) -> (forall x, refines (e x) (f x)) ->
  refines (wp_cases t n e) (wp_cases u m f).
Proof.
  intros first normal early s Q R H weaker. apply (first _ _ _ H).
  intros [a|x] next K; [eapply normal|eapply early]; eassumption.
Qed.

Lemma repeating_refines (must may : bool) t u :
  (may = true -> must = true) -> refines t u -> refines (wp_repeating must t) (wp_repeating may u).
Proof.
  intros ends round s Q R (invariant & below & founded & start & kept) weaker.
  exists invariant, below. split; [auto|split; [assumption|]].
  intros now holds. apply (round _ _ _ (kept _ holds)). intros [|]; auto.
Qed.

Create HintDb refines.
#[export] Hint Resolve done_refines early_refines look_refines change_refines choose_refines constant_refines : refines.

(** Follows the common shape of two transformers. *)
Ltac congruent :=
  repeat first
    [ solve [auto with refines nocore]
    | match goal with
      | |- forall _, _ => intro
      | |- refines (wp_cases _ _ _) _ => apply cases_refines
      | |- refines (match ?x with _ => _ end) _ => destruct x
      end ].

(** ** Commands and bodies *)

Scheme cmd_induction := Induction for cmd Sort Prop
  with handlers_induction := Induction for handlers Sort Prop.
Combined Scheme cmd_handlers_induction from cmd_induction, handlers_induction.

(** [more] and [may] ask no more than [some] and [must] do, of code of this kind. *)
Definition laxer (some more : specs) (must may ghost : bool) : Prop :=
  refine_all true some more /\ refine_all ghost some more /\ (may || ghost = true -> must || ghost = true).

Lemma wp_produce_refines F some more old ghost {t} (v : source t) :
  refine_all ghost some more -> refines (wp_produce F some old ghost v) (wp_produce F more old ghost v).
Proof. unfold refine_all. intros calls. induction v; simpl; unfold wp_evaluate; congruent. Qed.

Lemma wp_refines F some more must may old :
  (forall c ghost, laxer some more must may ghost ->
     refines (wp F some must old ghost c) (wp F more may old ghost c)) /\
  (forall h ghost, laxer some more must may ghost -> forall x,
     refines (wp_handle F some must old ghost h x) (wp_handle F more may old ghost h x)).
Proof.
  apply cmd_handlers_induction; intros;
    match goal with L : laxer _ _ _ _ _ |- _ => pose proof L as (ghosts & calls & ends) end;
    pose proof (fun t v => @wp_produce_refines F some more old ghost t v calls) as sources;
    pose proof (sources Bool) as tests; simpl in tests;
    cbn [wp wp_handle]; unfold wp_loop, wp_landing, wp_evaluate; congruent.
  - apply repeating_refines; [assumption|congruent].
  - apply repeating_refines; [assumption|congruent].
  - apply H. repeat split; auto using orb_true_r.
Qed.

Lemma wp_body_refines prog some more must may ghost :
  laxer some more must may ghost -> refine_all ghost (wp_body prog some must) (wp_body prog more may).
Proof.
  intros lax a r name args. unfold wp_body. congruent.
  intros s Q R H weaker. unfold wp_invoke in *.
  eapply cases_refines; [apply wp_refines, lax| | |exact H|]; cbv beta; congruent.
Qed.

Lemma laxer_upward calls total ghost : upward calls -> laxer calls calls total total ghost.
Proof. now repeat split. Qed.

Lemma wp_produce_monotone F calls old ghost {t} (v : source t) : upward calls -> monotone (wp_produce F calls old ghost v).
Proof. intros up. apply wp_produce_refines, up. Qed.

Lemma wp_monotone F calls total old ghost c : upward calls -> monotone (wp F calls total old ghost c).
Proof. intros up. apply wp_refines, laxer_upward, up. Qed.

Lemma wp_handle_monotone F calls total old ghost h x : upward calls -> monotone (wp_handle F calls total old ghost h x).
Proof. intros up. apply wp_refines, laxer_upward, up. Qed.

Lemma wp_body_upward prog calls total : upward calls -> upward (wp_body prog calls total).
Proof. intros up ghost. apply wp_body_refines, laxer_upward, up. Qed.

Lemma laxer_included some more total ghost : included some more -> upward more -> laxer some more total total ghost.
Proof. repeat split; auto using included_refines. Qed.

Lemma wp_body_included prog some more total :
  included some more -> upward more -> included (wp_body prog some total) (wp_body prog more total).
Proof. intros sub up ghost a r name args s Q H. eapply wp_body_refines; eauto using laxer_included. Qed.

Lemma wp_body_partial prog calls total : upward calls -> included (wp_body prog calls total) (wp_body prog calls false).
Proof.
  intros up ghost a r name args s Q H. eapply wp_body_refines; eauto.
  repeat split; auto. simpl. intros ->. apply orb_true_r.
Qed.

(** ** Derivations *)

Section Derivations.
  Variable prog : program.

  (** The consequences of [calls]. *)
  Definition consequences (calls : specs) : specs :=
    fun ghost a r name args s R => exists Q, calls ghost a r name args s Q /\ forall e s, Q e s -> R e s.

  Lemma derived_closed total assumed : included (wp_body prog (derived prog total assumed) total) (derived prog total assumed).
  Proof. intros ghost a r name args s Q. apply Unfolded. now red. Qed.

  (** Ghost code depends neither on the assumptions nor on [must]. *)
  Lemma derived_refines must may some more ghost :
    (ghost = false -> refine_all false some more /\ (may = true -> must = true)) ->
    refine_all ghost (derived prog must some) (derived prog may more).
  Proof.
    intros lax a r name args s Q R H. revert R lax.
    induction H as [a r name args s Q H|calls ghost a r name args s Q _ IH H]; intros R lax weaker.
    - apply Assumed. now apply (proj1 (lax eq_refl) _ _ _ _ _ Q).
    - apply derived_closed. eapply wp_body_refines; eauto. repeat split.
      + intros ? ? ? ? ? ? ? K. now apply (IH _ _ _ _ _ _ _ K).
      + intros ? ? ? ? ? ? ? K. now apply (IH _ _ _ _ _ _ _ K).
      + destruct ghost; [now rewrite !orb_true_r|rewrite !orb_false_r; now apply lax].
  Qed.

  Lemma derived_upward total assumed : refine_all false assumed assumed -> upward (derived prog total assumed).
  Proof. intros up ghost. now apply derived_refines. Qed.

  Lemma derived_ghost must may some more : refine_all true (derived prog must some) (derived prog may more).
  Proof. now apply derived_refines. Qed.

  Lemma provable_upward total : upward (provable prog total).
  Proof.
    destruct total; [now apply derived_upward|].
    intros ghost a r name args s Q R (assumed & just & H) weaker.
    assert (wider : forall ghost, refine_all ghost (derived prog false assumed) (derived prog false (consequences assumed))).
    { intros g. apply derived_refines. split; [|easy]. intros ? ? ? ? ? P ? ? ?. now exists P. }
    exists (consequences assumed). split; [|eapply wider; eassumption].
    intros ? ? ? ? ? ? (P & K & ?). eapply wp_body_refines; [|apply just, K|assumption]. now repeat split.
  Qed.

  Lemma provable_partial total : included (provable prog total) (provable prog false).
  Proof.
    destruct total; [|now red]. intros ghost a r name args s Q H.
    exists (fun _ _ _ _ _ _ _ => False). split; [easy|]. eapply derived_refines; [|exact H|]; easy.
  Qed.

  Lemma provable_ghost must may : refine_all true (provable prog must) (provable prog may).
  Proof.
    intros a r name args s Q R H weaker.
    assert (provable prog true true a r name args s R); [|destruct may; [|eapply provable_partial]; eassumption].
    destruct must; [|destruct H as (assumed & _ & H)]; eapply derived_ghost; eassumption.
  Qed.

  (** What is provable of a call is provable of its body. *)
  Lemma provable_unfolds total : included (provable prog total) (wp_body prog (provable prog total) total).
  Proof.
    intros ghost a r name args s Q H. destruct total.
    - destruct H as [|calls ? ? ? ? ? ? ? sub H]; [easy|].
      exact (wp_body_included _ _ _ _ sub (provable_upward true) _ _ _ _ _ _ _ H).
    - destruct H as (assumed & just & H).
      destruct H as [? ? ? ? ? ? H|calls ? ? ? ? ? ? ? sub H]; [apply just in H|];
        (eapply wp_body_included; [|apply provable_upward|exact H]); exists assumed; auto.
  Qed.

  Lemma provable_derived (assumed : specs) :
    (forall a r name args s Q, provable prog false false a r name args s Q -> assumed false a r name args s Q) ->
    included (provable prog false) (derived prog false assumed).
  Proof.
    intros sub [|] a r name args s Q H; [|now apply Assumed, sub].
    destruct H as (other & _ & H). eapply derived_ghost; eauto.
  Qed.

  (** And conversely. *)
  Lemma provable_closed total : included (wp_body prog (provable prog total) total) (provable prog total).
  Proof.
    destruct total; [apply derived_closed|].
    assert (sub := provable_derived (provable prog false) (fun _ _ _ _ _ _ H => H)).
    intros ghost a r name args s Q H. exists (provable prog false). split; [|exact (Unfolded _ _ _ _ _ _ _ _ _ _ _ sub H)].
    intros ? ? ? ? ? ? K.
    apply (wp_body_included _ _ _ _ sub); [apply derived_upward, provable_upward|now apply provable_unfolds].
  Qed.

  (** The rule of recursion: to prove [assumed] of calls, prove it of their bodies, assuming it. *)
  Theorem provable_recursion (assumed : specs) :
    refine_all false assumed assumed ->
    (forall calls : specs,
       upward calls -> included (provable prog false) calls ->
       (forall a r name args s Q, assumed false a r name args s Q -> calls false a r name args s Q) ->
       included (wp_body prog calls false) calls ->
       forall a r name args s Q, assumed false a r name args s Q -> wp_body prog calls false false a r name args s Q) ->
    forall a r name args s Q, assumed false a r name args s Q -> provable prog false false a r name args s Q.
  Proof.
    intros up bodies.
    set (all := (fun g a r name args s Q => assumed g a r name args s Q \/ provable prog false g a r name args s Q) : specs).
    assert (sub : included (provable prog false) (derived prog false all)) by (apply provable_derived; now right).
    assert (closed : upward (derived prog false all)).
    { apply derived_upward. intros a r name args s Q R [H|H] weaker;
        [left; eapply up|right; eapply provable_upward]; eassumption. }
    intros a r name args s Q H. exists all. split; [|apply Assumed; now left].
    intros ? ? ? ? ? ? [K|K].
    - apply bodies; auto using derived_closed. intros. apply Assumed. now left.
    - now apply (wp_body_included _ _ _ _ sub closed), provable_unfolds.
  Qed.
End Derivations.
