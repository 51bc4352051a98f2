(** * The translation agrees with the semantics

    With any choices, the runs of a command settle on an ending of its term.
    Conversely, each finite ending of the term is that of a run. *)

From Coq Require Import FunctionalExtensionality Lia.
From ImpExc Require Export SimulationTerms.
From ImpExc Require PreconditionLaws.
Import (notations) Term.

Section Agreement.
  Variables (prog : program) (F : valuation).
  Notation ghosts := (fuelled prog F None).

  (** With fuel [n], calls nest [depth n] times. That is [n] in a run; an
      induction on the nesting of calls holds it fixed. *)
  Variable depth : nat -> nat.
  Hypothesis deeper : forall n m, (n <= m -> depth n <= depth m)%nat.

  Definition level (ghost : bool) (n g : nat) : context :=
    {| in_ghost := ghost;
       rounds := fuel_of ghost n g;
       call := call (if ghost then ghosts g else fuelled prog F (Some (ghosts g)) (depth n)) |}.

  Lemma level_ghost n g : ghosts g = level true n g.
  Proof. now destruct g. Qed.

  Lemma level_code n g : depth n = n -> fuelled prog F (Some (ghosts g)) n = level false n g.
  Proof. unfold level. intros ->. now destruct n. Qed.

  (** ** Calls *)

  (** The primitive for a call ends as the runs of that call do. *)
  Definition calls_as_run : environment :=
    fun ghost a r p v w e => exists stream o,
      settles ghost (fun n g => call (level ghost n g) a r p v (State (variables w) stream)) o /\ e = ending_of o (privates w).

  Lemma call_steady ghost a r p v : steady ghost _ (fun n g => call (level ghost n g) a r p v).
  Proof.
    intros n m g h more more_ghost. destruct ghost; [now apply (ghosts_refuelled prog F n m g h)|]. intros s.
    destruct (proj2 (proj2 (code_refuelled prog F _ _ g h (deeper _ _ more) more_ghost)) a r p v s) as [|[|[]]]; auto.
    right. right. split; [congruence|assumption].
  Qed.

  Lemma call_frugal ghost n g a r p v : frugal (call (level ghost n g) a r p v).
  Proof.
    pose proof (fuelled_related _ frugal_congruence prog F None None true eq_refl g g (or_introl eq_refl)) as inner.
    destruct ghost; [apply inner|].
    apply (fuelled_related _ frugal_congruence prog F (Some _) (Some _) false inner _ _ (or_introl eq_refl)).
  Qed.

  Lemma implements_call ghost bounds {a r} (p : callee a r) :
    implements ghost bounds (calling calls_as_run ghost p) (fun n g => call (level ghost n g) a r p).
  Proof.
    intros v. pose proof (call_steady ghost a r p v) as monotone. split.
    - intros [start stream] q kept. destruct (steady_settles _ _ _ monotone (State start stream)) as (o & settled).
      exists o, q. do 2 (split; [assumption|]). now exists stream, o.
    - intros w e kept (stream & o & settled & ->) ends. exists o, (privates w). do 2 (split; [trivial|]). intros rest.
      destruct (settles_reached _ _ _ settled) as (n & (g & reached)%sometime); [now destruct o|].
      destruct (call_frugal ghost n g a r p v (State (variables w) stream) rest) as (other & same). rewrite reached in same.
      exists other. rewrite <- same. apply (steady_settles_on _ _ _ monotone). cbn [memory] in *. rewrite same. now destruct o.
  Qed.

  (** ** Commands *)

  Variable old : store.

  Lemma implements_production ghost bounds {t} (v : source t) :
    implements ghost bounds (production F calls_as_run old ghost v) (fun n g _ => produce F old (level ghost n g) v).
  Proof.
    induction v as [| | | |? ? p args|]; cbn [production produce in_ghost level].
    - by_parts.
    - apply (implements_choose _ _ (fun n => n)). eauto.
    - apply implements_choose. intros []; [now exists 1|now exists 0].
    - by_parts.
    - pose proof (implements_call ghost bounds p). by_parts.
    - by_parts.
  Qed.

  Lemma implements_assignment ghost bounds {t} (x : target t) v :
    implements ghost bounds (assignment F old ghost x (production F calls_as_run old ghost v))
      (fun n g _ => exec F (ghosts g) old (level ghost n g) (Assign x v)).
  Proof.
    pose proof (implements_production ghost bounds v) as produced. cbn [exec in_ghost level].
    assert (general : implements ghost bounds (storing ghost ∘ ⟨locating F old ghost x, production F calls_as_run old ghost v⟩)
                        (fun n g _ => exec F (ghosts g) old (level ghost n g) (Assign x v))).
    { eapply implements_same; [assemble|]. intros n g u s. cbn [exec in_ghost level]. unfold cases, look.
      generalize (located_same ghost (fun i => eval F ghost old i (memory s)) x).
      destruct (located _ x); [intros (-> & _ & ->)|intros ->..]; compare_runs. }
    destruct x; try exact general. clear general. cbn [assignment indices put]. by_parts.
  Qed.

  Theorem command_agrees c : forall ghost bounds,
    implements ghost bounds (command F calls_as_run old ghost (length bounds) c)
      (fun n g _ => exec F (ghosts g) old (level ghost n g) c).
  Proof.
    induction c using PreconditionLaws.cmd_induction with (P0 := fun h => forall ghost bounds Y f next r q,
      passes next -> implements ghost bounds f r -> implements ghost bounds next q ->
      implements ghost bounds (dispatch F calls_as_run old ghost (length bounds) h Y f next)
        (fun n g v => cases (r n g v) (q n g) (handle F (ghosts g) old (level ghost n g) h)));
      intros ghost bounds; try apply implements_assignment; cbn [command dispatch exec handle in_ghost level];
      fold (command F calls_as_run old);
      try pose proof (implements_production ghost bounds b) as tested.
    - (* skip *) by_parts.
    - (* sequence *) by_parts.
    - (* if *) by_parts.
    - (* while *) exact (implements_looped _ _ _ _ Term.id _ _ _ (level ghost) (fun _ _ => eq_refl) ltac:(passing)
                           tested (IHc _ _) (implements_id _ _)).
    - (* for *) eapply implements_same.
      + eapply implements_compose; [passing|assemble|]. eapply implements_bounding. intros last.
        eapply implements_compose; [passing|assemble|].
        apply implements_looped with (here := level ghost) (t := fun _ _ _ => look (fun s => Value (s _ i <? last)))
          (v := fun _ _ _ => change (fun s => update i (s _ i + 1) s));
          [trivial|passing|by_parts|apply (IHc ghost (last :: bounds))|by_parts].
      + intros. compare_runs.
    - (* throw *) by_parts.
    - (* try *) exact (IHc0 _ _ _ _ Term.id _ _ ltac:(passing) (IHc _ _) (implements_id _ _)).
    - (* finally *) by_parts.
    - (* assert *) by_parts.
    - (* assume *) by_parts.
    - (* print *) by_parts.
    - (* ghost *) intros v. eapply agrees_same;
        [apply agrees_ghostly with (r := fun g => exec F (ghosts g) old (level true 0 g) c), (IHc true bounds v)| |reflexivity].
      intros n g s. cbv beta. now rewrite <- level_ghost.
    - (* no handler *) intros. now apply implements_compose.
    - (* catch *) intros Y f next r q plain first second.
      eapply implements_same; [eapply IHc0; [passing|clear IHc0; assemble..]|intros; compare_runs].
  Qed.
End Agreement.

(** ** Procedures *)

Section Procedures.
  Variables (prog : program) (F : valuation) (p : procedure) (args : val (parameter_type p)).
  Notation ghosts := (fuelled prog F None).

  (** A call from the variables [caller], whatever the state holds. *)
  Definition invoked (inner here : context) (caller : store) : action (val (result_type p)) :=
    fun s => invoke F inner here p args (State caller (choices s)).

  Lemma routine_agrees depth ghost caller : (forall n m, (n <= m -> depth n <= depth m)%nat) ->
    agrees ghost [] (fun n g => invoked (ghosts g) (level prog F depth ghost n g) caller)
      (denote (routine F (calls_as_run prog F depth) ghost p args caller) (Ordinary tt)).
  Proof.
    intros deeper. pose proof (command_agrees prog F depth deeper (entry p args caller) (body p) ghost []) as inner.
    refine ((_ : implements ghost [] _ (fun n g _ => invoked (ghosts g) (level prog F depth ghost n g) caller)) tt).
    unfold routine, invoked, invoke. by_parts.
  Qed.

  (** The term of a whole run that starts with the variables [start]. *)
  Definition run_term (start : store) : term unit (val (result_type p)) :=
    let env := calls_as_run prog F (fun n => n) in
    if is_lemma p then ghostly (routine F env true p args start) else routine F env false p args start.

  Definition ends_in (start : world) : ending (val (result_type p)) -> Prop :=
    denote (run_term (variables start)) (Ordinary tt) start.

  Lemma run_agrees start :
    agrees false [] (fun n g s => run prog F n g p args (State start (choices s))) (denote (run_term start) (Ordinary tt)).
  Proof.
    pose proof (routine_agrees (fun n => n) (is_lemma p) start (fun _ _ more => more)) as agreed.
    unfold run_term, run. destruct (is_lemma p).
    - apply (agrees_same _ _ _ _ _ _
        (agrees_ghostly _ _ (fun g => invoked (ghosts g) (level prog F (fun n => n) true 0 g) start) _ _ agreed));
        [|trivial]. intros n g s. cbv beta. now rewrite <- level_ghost.
    - apply (agrees_same _ _ _ _ _ _ agreed); [|trivial]. intros n g s. cbv beta. now rewrite <- level_code.
  Qed.

  Theorem run_settles w stream :
    exists o q, settles false (fun n g => run prog F n g p args (State (variables w) stream)) o /\ ends_in w (ending_of o q).
  Proof.
    destruct (run_agrees (variables w)) as [covered _].
    destruct (covered (State (variables w) stream) (privates w) I) as (o & q & _ & ? & ?). exists o, q. now destruct w.
  Qed.

  Corollary finished_run_is_ending w stream n g :
    let o := run prog F n g p args (State (variables w) stream) in ~ fails o -> exists q, ends_in w (ending_of o q).
  Proof. intros ? finished. destruct (run_settles w stream) as (limit & q & [[<-|]%(fun H => H n g) _] & ?); [eauto|easy]. Qed.

  Corollary wrong_run_is_broken w stream n :
    (forall g, run prog F n g p args (State (variables w) stream) = Wrong) -> ends_in w (Halts Broken).
  Proof.
    intros wrong. destruct (run_settles w stream) as (o & q & [_ reach] & ?). destruct reach as (least & near); [easy|].
    destruct (sometime _ (near n)) as (g & [same|[_ same]]); rewrite wrong in same; now subst.
  Qed.

  Corollary unfinished_run_is_endless w stream :
    (forall n, exists g, run prog F n g p args (State (variables w) stream) = Unfinished) -> ends_in w (Halts Forever).
  Proof.
    intros never. destruct (run_settles w stream) as (o & q & settled & run).
    destruct (settles_reached _ _ _ settled) as (n & least & reached); [easy|]. destruct (never n) as (g & cut).
    rewrite <- (reached (g + least)%nat) in run by lia.
    destruct (run_monotone prog F n n g (g + least) ltac:(lia) ltac:(lia) p args (State (variables w) stream))
      as [same|[[_ same]|[]]]; [now rewrite <- same, cut in run|congruence|easy].
  Qed.

  Theorem finite_ending_is_run w e :
    ends_in w e -> finite e -> exists stream n g q, e = ending_of (run prog F n g p args (State (variables w) stream)) q.
  Proof.
    intros run ends. destruct (run_agrees (variables w)) as [_ realized].
    destruct (realized w e I run ends) as (o & q & _ & -> & reached). destruct (reached (fun _ => 0)) as (stream & settled).
    cbn [choices] in settled. destruct (settles_reached _ _ _ settled) as (n & (g & result)%sometime); [easy|].
    exists stream, n, g, q. rewrite result. now destruct o.
  Qed.
End Procedures.
