(** * What has a proof is true

    A weakest precondition gives a derivation on the term ([HoareCommands]), a
    derivation gives a valid triple ([Hoare]), and runs settle on endings of the
    term ([Agreement]). Here these meet, and the rules of recursion are proved. *)

From Coq Require Import Bool Classical Eqdep_dec Lia.
From ImpExc Require Export Preconditions.
From ImpExc Require Import Agreement HoareCommands.

(** ** Runs that meet a postcondition *)

Definition allowed {A} (may_not_end : Prop) (Q : Preconditions.ending A -> store -> Prop) (o : outcome A) : Prop :=
  match o with
  | Done a s => Q (Normal a) (memory s)
  | Early x s => Q (Abrupt x) (memory s)
  | Blocked => True
  | Wrong => False
  | Unfinished => may_not_end
  end.

(** With enough ghost fuel, each run is allowed. If they must end, they do from some fuel on. *)
Definition meets (total : bool) {A} (r : nat -> nat -> outcome A) Q : Prop :=
  exists least, forall n, ultimately (fun g => allowed (total = false \/ n < least)%nat Q (r n g)).

Lemma allowed_weaker {A} (may might : Prop) Q (o : outcome A) : allowed may Q o -> (may -> might) -> allowed might Q o.
Proof. destruct o; simpl; auto. Qed.

Lemma settled_meets total ghost {A} r (o : outcome A) Q :
  settles ghost r o -> allowed (total || ghost = false) Q o -> meets (total || ghost) r Q.
Proof.
  intros [_ reach] good. destruct reach as (least & near).
  { intros ->. rewrite orb_true_r in good. now destruct o. }
  exists least. intros n. apply (ultimately_so _ _ (near n)).
  intros g [->|[? ->]]; [apply (allowed_weaker _ _ _ _ good)|simpl]; auto.
Qed.

Lemma meets_settled total ghost {A} r (o : outcome A) Q :
  settles ghost r o -> meets (total || ghost) r Q -> allowed (total || ghost = false) Q o.
Proof.
  intros [bounded reach] (a & good). destruct ghost.
  - destruct (sometime _ (good a)) as (g & fine). rewrite orb_true_r in *.
    destruct (bounded a g) as [<-|]; destruct (r a g); simpl in *; intuition lia.
  - destruct reach as (b & near); [easy|].
    destruct (sometime _ (ultimately_both _ _ _ (good (a + b)%nat) (near (a + b)%nat) (fun _ => @conj _ _)))
      as (g & fine & [<-|]);
      [apply (allowed_weaker _ _ _ _ fine); intros []; [assumption|]|]; lia.
Qed.

Section Soundness.
  Variable prog : program.
  Notation F := (meaning prog).
  Notation ghosts := (fuelled prog F None).
  Notation level := (level prog F).

  (** The calls that nest at most [depth] times do as [calls] says. *)
  Definition sound (depth : nat -> nat) (total : bool) (calls : specs) : Prop :=
    forall ghost a r p v s Q, calls ghost a r p v (memory s) Q ->
      meets (total || ghost) (fun n g => call (level depth ghost n g) a r p v s) Q.

  Lemma sound_honours depth total calls : sound depth total calls -> honours total (calls_as_run prog F depth) calls.
  Proof.
    intros known ghost a r p v w Q e pre (stream & o & settled & ->).
    pose proof (meets_settled _ _ _ _ _ settled (known ghost a r p v (State (variables w) stream) Q pre)). now destruct o.
  Qed.

  (** ** From a body's precondition, through its term, to its runs *)

  Section Bodies.
    Variables (depth : nat -> nat) (total : bool) (calls : specs).
    Hypotheses (deeper : forall n m, (n <= m -> depth n <= depth m)%nat) (known : sound depth total calls).

    Lemma invoke_meets ghost p args s Q : wp_invoke prog calls total ghost p args (memory s) Q ->
      meets (total || ghost) (fun n g => invoke F (ghosts g) (level depth ghost n g) p args s) Q.
    Proof.
      intros pre. destruct s as [start stream]. pose (w := World start (fun _ => 0)).
      pose proof (derives_routine prog _ _ _ _ _ _ w _ (sound_honours _ _ _ known) pre) as triple%hoare_sound.
      destruct (proj1 (routine_agrees prog F p args depth ghost start deeper) (State start stream) (privates w) I)
        as (o & q & _ & settled & run).
      apply (settled_meets _ _ _ _ _ settled). specialize (triple _ _ _ (conj eq_refl eq_refl) run). destruct o; apply triple.
    Qed.

    Definition unfolded (inner here : context) a r (name : callee a r) (args : val a) : action (val r) :=
      match procedure_named prog (callee_name name) with
      | None => fun _ => Wrong
      | Some p => let! v := invoke F inner here p (cast args (zero _)) in Done (cast v (zero r))
      end.

    Lemma body_meets ghost a r name args s Q : wp_body prog calls total ghost a r name args (memory s) Q ->
      meets (total || ghost) (fun n g => unfolded (ghosts g) (level depth ghost n g) a r name args s) Q.
    Proof.
      unfold wp_body, unfolded. destruct (procedure_named _ _) as [p|]; [|easy].
      intros pre. destruct (invoke_meets ghost p _ s _ pre) as (least & good).
      exists least. intros n. apply (ultimately_so _ _ (good n)).
      intros g. unfold cases. now destruct (invoke _ _ _ _ _ _).
    Qed.
  End Bodies.

  Lemma call_unfolds inner n a r name args :
    call (fuelled prog F inner (S n)) a r name args =
    unfolded (match inner with Some g => g | None => fuelled prog F inner n end) (fuelled prog F inner n) a r name args.
  Proof. reflexivity. Qed.

  (** ** Recursion *)

  (** Total correctness is an induction on the derivation: a call needs one more unit of fuel than its body. *)
  Theorem sound_total : sound (fun n => n) true (provable prog true).
  Proof.
    intros ghost a r p v s Q H. remember (memory s) as start eqn:same. revert s same.
    induction H as [|calls ghost a r p v start Q _ IH pre]; [easy|]. intros s ->.
    apply (body_meets (fun n => n)) in pre as (least & good); [|trivial|intros ? ? ? ? ? ? ? H; now apply (IH _ _ _ _ _ _ _ H)].
    destruct ghost; cbn [call Agreement.level].
    - exists least. intros n. destruct (good n) as (enough & fine). exists (S enough). intros [|g] more; [lia|].
      specialize (fine g ltac:(lia)). now rewrite <- level_ghost in fine.
    - exists (S least). intros [|n]; [apply always; simpl; lia|]. apply (ultimately_so _ _ (good n)). intros g fine.
      rewrite call_unfolds, (level_code prog F (fun n => n)) by trivial. apply (allowed_weaker _ _ _ _ fine). intuition lia.
  Qed.

  (** Partial correctness is an induction on how deeply calls nest. *)
  Lemma sound_nested k : sound (fun _ => k) false (provable prog false).
  Proof.
    induction k as [|k IH]; intros [|] a r p v s Q H;
      try exact (sound_total true a r p v s Q (provable_ghost prog false true _ _ _ _ _ _ _ H (fun _ _ post => post)));
      exists 0%nat; intros n; [apply always; now left|].
    apply provable_unfolds, (body_meets (fun _ => k)) in H as (least & good); [|trivial..].
    apply (ultimately_so _ _ (good k)). intros g fine. cbn [call Agreement.level].
    rewrite call_unfolds, (level_code prog F (fun _ => k)) by trivial. apply (allowed_weaker _ _ _ _ fine). now left.
  Qed.

  Theorem sound_provable total : sound (fun n => n) total (provable prog total).
  Proof.
    destruct total; [exact sound_total|]. intros [|] a r p v s Q H; [exact (sound_nested 0 true _ _ _ _ _ _ H)|].
    exists 0%nat. intros n. destruct (sound_nested n false _ _ _ _ _ _ H) as (least & good).
    apply (ultimately_so _ _ (good n)). intros g fine. apply (allowed_weaker _ _ _ _ fine). now left.
  Qed.

  (** So what is provable may be assumed of calls, by [hoare_call]. *)
  Corollary provable_honoured total : honours total (calls_as_run prog F (fun n => n)) (provable prog total).
  Proof. apply sound_honours, sound_provable. Qed.

  (** ** The claims *)

  Lemma cast_same {t} (v otherwise : val t) : cast v otherwise = v.
  Proof. unfold cast. destruct (type_eq_dec t t) as [same|]; [|easy]. now rewrite (UIP_dec type_eq_dec same eq_refl). Qed.

  Lemma proof_runs total name : has_proof prog total name ->
    exists p, procedure_named prog name = Some p /\ forall args s, admits prog p args (memory s) ->
    exists least, forall n, exists g,
      let o := run prog F n g p args s in (total = false \/ n < least)%nat /\ o = Unfinished \/ allows prog p args s o.
  Proof.
    intros (p & named & proved). exists p. split; [assumption|]. intros args s pre%proved%provable_unfolds.
    unfold wp_body in pre. cbn [callee_name] in pre. rewrite named, cast_same in pre.
    destruct (invoke_meets _ _ _ (fun _ _ more => more) (sound_provable total) (is_lemma p) p args s _ pre) as (least & good).
    exists least. intros n. unfold run. destruct (is_lemma p).
    - destruct (sometime _ (good least)) as (g & fine). exists g. right. rewrite <- level_ghost, orb_true_r in fine.
      unfold must_end. destruct (invoke _ _ _ _ _ _); simpl in *; try assumption;
        [now rewrite <- (cast_same a (zero _))|intuition lia].
    - destruct (sometime _ (good n)) as (g & fine). exists g. rewrite <- level_code, orb_false_r in fine by trivial.
      destruct (invoke _ _ _ _ _ _); simpl in *; auto. right. now rewrite <- (cast_same a (zero _)).
  Qed.
End Soundness.

Theorem total_correctness : forall prog name, has_proof prog true name -> total prog name.
Proof.
  intros prog name (p & named & runs)%proof_runs. exists p. split; [assumption|]. intros args s (least & good)%runs.
  destruct (good least) as (g & [[[|] _]|]); [easy|lia|now exists least, g].
Qed.

Theorem partial_correctness : forall prog name, has_proof prog false name -> partial prog name.
Proof.
  intros prog name (p & named & runs)%proof_runs. exists p. split; [assumption|]. intros args s (least & good)%runs fuel.
  destruct (good fuel) as (g & fine). exists g. simpl in *. tauto.
Qed.
