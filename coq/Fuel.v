(** * More fuel changes no finished run

    A relation that the combinators of [Semantics] keep is kept by every
    command. So runs are monotone in their fuel, and use finitely many choices. *)

From Coq Require Import Lia.
From ImpExc Require Export Semantics.
From ImpExc Require PreconditionLaws.

(** ** One induction for all such relations *)

(** The relation may be another in ghost code. *)
Record congruence (R : bool -> forall A, action A -> action A -> Prop) : Prop := {
  same_done ghost A a : R ghost A (Done a) (Done a);
  same_early ghost A x : R ghost A (Early x) (Early x);
  same_blocked ghost A : R ghost A (fun _ => Blocked) (fun _ => Blocked);
  same_wrong ghost A : R ghost A (fun _ => Wrong) (fun _ => Wrong);
  same_unfinished ghost A : R ghost A (fun _ => Unfinished) (fun _ => Unfinished);
  same_look ghost A read : R ghost A (look read) (look read);
  same_change ghost write : R ghost _ (change write) (change write);
  same_choose ghost : R ghost _ choose choose;
  same_cases ghost A B c d n m e f :
    R ghost A c d -> (forall a, R ghost B (n a) (m a)) -> (forall x, R ghost B (e x) (f x)) ->
    R ghost B (cases c n e) (cases d m f);
  same_must_end ghost A c d : R true A c d -> R ghost A (must_end c) (must_end d) }.

Section Congruence.
  Variables (R : bool -> forall A, action A -> action A -> Prop) (laws : congruence R).

  (** The second run may have more fuel, if running out is related to everything. *)
  Definition enough (ghost : bool) (n m : nat) : Prop :=
    n = m \/ (n <= m)%nat /\ forall A c, R ghost A (fun _ => Unfinished) c.

  Lemma enough_pred ghost n m : enough ghost (S n) m -> exists k, m = S k /\ enough ghost n k.
  Proof. intros [<-|[more out]]; [exists n|exists (pred m)]; (split; [lia|]); [now left|right; split; [lia|trivial]]. Qed.

  Definition related (ghost : bool) (here there : context) : Prop :=
    in_ghost here = in_ghost there /\ enough ghost (rounds here) (rounds there) /\
    forall a r p args, R ghost _ (call here a r p args) (call there a r p args).

  Ltac follow :=
    repeat match goal with
    | |- forall _, _ => intro
    | |- R _ _ (cases _ _ _) _ => apply (same_cases R laws)
    | |- R _ _ (match ?x with _ => _ end) _ => destruct x
    | |- R _ _ ?c ?c => solve [destruct laws; auto]
    | |- _ => solve [auto]
    end.

  Lemma repeating_related ghost c d n : R ghost _ c d -> forall m, enough ghost n m -> R ghost _ (repeating n c) (repeating m d).
  Proof.
    intros round. induction n as [|n IH]; intros m fits.
    - destruct fits as [<-|[_ out]]; [apply (same_unfinished R laws)|apply out].
    - destruct (enough_pred _ _ _ fits) as (k & -> & ?). apply (same_cases R laws _ _ _ c d); follow.
  Qed.

  Lemma produce_related F old ghost here there {t} (v : source t) :
    related ghost here there -> R ghost _ (produce F old here v) (produce F old there v).
  Proof. intros (same & _ & calls). induction v; cbn [produce]; unfold evaluate; rewrite ?same; follow. Qed.

  Lemma exec_related F ghosts others old : related true ghosts others ->
    forall c ghost here there, related ghost here there -> R ghost _ (exec F ghosts old here c) (exec F others old there c).
  Proof.
    intros inner c. induction c using PreconditionLaws.cmd_induction with (P0 := fun h =>
      forall ghost here there, related ghost here there -> forall x,
        R ghost _ (handle F ghosts old here h x) (handle F others old there h x));
      intros ghost here there close; pose proof close as (same & fits & _);
      cbn [exec handle]; unfold loop, landing, evaluate; rewrite ?same; follow;
      try (apply repeating_related; follow); try now apply (produce_related F old ghost here there).
    - now apply (produce_related F old ghost here there b).
    - apply (same_must_end R laws). auto.
  Qed.

  Lemma invoke_related F ghosts others ghost here there p args :
    related true ghosts others -> related ghost here there ->
    R ghost _ (invoke F ghosts here p args) (invoke F others there p args).
  Proof. intros. unfold invoke, landing. follow. now apply exec_related. Qed.

  Lemma fuelled_related prog F ghosts others ghost :
    match ghosts, others with
    | Some g, Some h => related true g h
    | None, None => ghost = true
    | _, _ => False
    end ->
    forall n m, enough ghost n m -> related ghost (fuelled prog F ghosts n) (fuelled prog F others m).
  Proof.
    intros inner. induction n as [|n IH]; intros m fits; (split; [now destruct m, ghosts, others|]);
      (split; [now destruct m|]); intros a r name args.
    - destruct fits as [<-|[_ out]]; [apply (same_unfinished R laws)|apply out].
    - destruct (enough_pred _ _ _ fits) as (k & -> & ?). cbn [fuelled call]. follow.
      apply invoke_related; auto. destruct ghosts, others; subst; easy || auto.
  Qed.
End Congruence.

(** ** Monotonicity *)

(** [d] does what [c] does, unless [c] fails in a way that is excused. *)
Definition improves (wrong unfinished : Prop) {A} (c d : action A) : Prop :=
  forall s, c s = d s \/ (wrong /\ c s = Wrong) \/ (unfinished /\ c s = Unfinished).

(** Too little ghost fuel shows as [Wrong], and too little of the other as [Unfinished]. *)
Definition refuelled (more more_ghost : Prop) (ghost : bool) A : action A -> action A -> Prop :=
  improves more_ghost (if ghost then more_ghost else more).

Lemma refuelled_congruence more more_ghost : congruence (refuelled more more_ghost).
Proof.
  split; try now left.
  - intros ghost A B c d n m e f first normal early s. unfold cases.
    destruct (first s) as [<-|[[? ->]|[? ->]]]; auto. destruct (c s); auto; [apply normal|apply early].
  - intros ghost A c d inner s. unfold must_end. destruct (inner s) as [<-|[[? ->]|[? ->]]]; auto.
Qed.

Section Monotone.
  Variables (prog : program) (F : valuation) (n m g h : nat).
  Hypotheses (more : (n <= m)%nat) (more_ghost : (g <= h)%nat).
  Let R := refuelled (n <> m) (g <> h).

  Lemma ghosts_refuelled : related R true (fuelled prog F None g) (fuelled prog F None h).
  Proof.
    apply fuelled_related; [apply refuelled_congruence|reflexivity|].
    destruct (Nat.eq_dec g h); [now left|right]. split; [assumption|]. intros A c s. auto.
  Qed.

  Lemma code_refuelled :
    related R false (fuelled prog F (Some (fuelled prog F None g)) n) (fuelled prog F (Some (fuelled prog F None h)) m).
  Proof.
    apply fuelled_related; [apply refuelled_congruence|apply ghosts_refuelled|].
    destruct (Nat.eq_dec n m); [now left|right]. split; [assumption|]. intros A c s. auto.
  Qed.

  Theorem exec_monotone old c :
    improves (g <> h) (n <> m)
      (exec F (fuelled prog F None g) old (fuelled prog F (Some (fuelled prog F None g)) n) c)
      (exec F (fuelled prog F None h) old (fuelled prog F (Some (fuelled prog F None h)) m) c).
  Proof. exact (exec_related R (refuelled_congruence _ _) _ _ _ _ ghosts_refuelled c false _ _ code_refuelled). Qed.

  (** With more fuel, only [Unfinished] can change. With more ghost fuel, only [Wrong] can. *)
  Theorem run_monotone p args : improves (g <> h) (n <> m) (run prog F n g p args) (run prog F m h p args).
  Proof.
    pose proof (refuelled_congruence (n <> m) (g <> h)) as laws. unfold run. destruct (is_lemma p).
    - apply (same_must_end R laws false), (invoke_related R laws); apply ghosts_refuelled.
    - exact (invoke_related R laws _ _ _ false _ _ p args ghosts_refuelled code_refuelled).
  Qed.
End Monotone.

(** ** A run does not look at the choices that it leaves *)

Definition leaving {A} (rest : nat -> Z) (o : outcome A) : outcome A :=
  match o with
  | Done a s => Done a (State (memory s) rest)
  | Early x s => Early x (State (memory s) rest)
  | _ => o
  end.

Definition frugal {A} (c : action A) : Prop :=
  forall s rest, exists stream, c (State (memory s) stream) = leaving rest (c s).

Lemma frugal_congruence : congruence (fun _ A c _ => frugal c).
Proof.
  split; try (intros; intros s rest; now exists rest).
  - intros _ A read s rest. exists rest. unfold look. simpl. now destruct (read _).
  - intros _ s rest. now exists (fun n => match n with O => choices s O | S n => rest n end).
  - intros _ A B c _ n _ e _ first normal early s rest. unfold cases. specialize (first s).
    destruct (c s) as [a next|x next| | |];
      [destruct (normal a next rest) as (later & ?)|destruct (early x next rest) as (later & ?)|pose (later := rest)..];
      destruct (first later) as (stream & same); exists stream; now rewrite same.
  - intros _ A c _ inner s rest. destruct (inner s rest) as (stream & same).
    exists stream. unfold must_end. rewrite same. now destruct (c s).
Qed.
