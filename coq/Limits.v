(** * The outcome on which runs settle, as their fuel grows *)

From Coq Require Import Classical Lia.
From ImpExc Require Export Fuel.
Local Open Scope nat_scope.

Definition ultimately (P : nat -> Prop) : Prop := exists least, forall g, least <= g -> P g.

Lemma always (P : nat -> Prop) : (forall g, P g) -> ultimately P.
Proof. now exists 0. Qed.

Lemma ultimately_both (P Q R : nat -> Prop) : ultimately P -> ultimately Q -> (forall g, P g -> Q g -> R g) -> ultimately R.
Proof. intros (a & p) (b & q) H. exists (a + b). intros g ?. apply H; [apply p|apply q]; lia. Qed.

Lemma ultimately_so (P R : nat -> Prop) : ultimately P -> (forall g, P g -> R g) -> ultimately R.
Proof. intros (a & p) H. exists a. auto. Qed.

Lemma sometime (P : nat -> Prop) : ultimately P -> exists g, P g.
Proof. intros (g & H). exists g. auto. Qed.

Definition fails {A} (o : outcome A) : Prop := match o with Wrong | Unfinished => True | _ => False end.

(** [r n g] is a run with fuel [n] and ghost fuel [g]. With enough ghost fuel
    it gives [o], or is cut short for want of fuel. Ghost code that goes wrong
    cannot be told from ghost code that does not end. *)
Definition settles (ghost : bool) {A} (r : nat -> nat -> outcome A) (o : outcome A) : Prop :=
  (forall n g, r n g = o \/ fails (r n g)) /\
  ((ghost = true -> ~ fails o) ->
   exists least, forall n, ultimately (fun g => r n g = o \/ n < least /\ r n g = Unfinished)).

Lemma settles_at_once ghost {A} (o : outcome A) : settles ghost (fun _ _ => o) o.
Proof. split; [auto|]. exists 0. intros n. apply always. auto. Qed.

Lemma settles_reached ghost {A} r (o : outcome A) :
  settles ghost r o -> (ghost = true -> ~ fails o) -> exists n, ultimately (fun g => r n g = o).
Proof.
  intros [_ reach] ends. destruct (reach ends) as (least & near).
  exists least. apply (ultimately_so _ _ (near least)). intros g [|[]]; [assumption|lia].
Qed.

(** The fuel that bounds loops and calls. *)
Definition fuel_of (ghost : bool) (n g : nat) : nat := if ghost then g else n.

(** Runs with little fuel do not matter. *)
Lemma settles_late ghost {A} r q (o : outcome A) k :
  settles ghost q o -> (forall n g, r n g = q n g \/ fuel_of ghost n g <= k /\ r n g = Unfinished) -> settles ghost r o.
Proof.
  intros [bounded reach] same. split.
  - intros n g. destruct (same n g) as [->|[_ ->]]; [apply bounded|now right].
  - intros ends. destruct (reach ends) as (least & near). exists (least + S k). intros n.
    apply (ultimately_both _ (lt k) _ (near n)); [now exists (S k)|]. intros g close large.
    destruct (same n g) as [->|[little ->]]; [|destruct ghost; simpl in little]; intuition lia.
Qed.

(** ** Sequence *)

Definition resume {A B} (o : outcome A) (normal : A -> action B) (early : exit -> action B) : outcome B :=
  match o with
  | Done a s => normal a s
  | Early x s => early x s
  | Blocked => Blocked
  | Wrong => Wrong
  | Unfinished => Unfinished
  end.

Lemma settles_resume ghost {A B} r (middle : outcome A) normal early (o : outcome B) :
  settles ghost r middle -> settles ghost (fun n g => resume middle (normal n g) (early n g)) o ->
  settles ghost (fun n g => resume (r n g) (normal n g) (early n g)) o.
Proof.
  intros [bounded reach] rest. split.
  - intros n g. destruct (bounded n g) as [->|failed]; [apply rest|]. right. now destruct (r n g).
  - intros ends. destruct (proj2 rest ends) as (b & second), reach as (a & first).
    { intros inside failed. destruct (settles_reached _ _ _ rest ends) as (n & (g & <-)%sometime).
      apply (ends inside). now destruct middle. }
    exists (a + b). intros n. apply (ultimately_both _ _ _ (first n) (second n)).
    intros g [->|[? ->]]; simpl; intuition lia.
Qed.

(** ** Ghost code *)

Definition ended {A} (o : outcome A) : outcome A := match o with Unfinished => Wrong | _ => o end.

Lemma must_end_ended {A} (c : action A) s : must_end c s = ended (c s).
Proof. unfold must_end. now destruct (c s). Qed.

Lemma settles_ended ghost {A} r (o : outcome A) :
  settles true (fun _ => r) o -> settles ghost (fun _ g => ended (r g)) (ended o).
Proof.
  intros H. pose proof (proj1 H 0) as bounded. split.
  - intros _ g. destruct (bounded g) as [->|]; [now left|right; now destruct (r g)].
  - exists 0. intros n. destruct (classic (fails o)).
    + apply always. intros g. left. destruct (bounded g) as [->|]; [trivial|now destruct (r g), o].
    + destruct (settles_reached _ _ _ H) as (_ & near); [trivial|]. apply (ultimately_so _ _ near). intros g ->. now left.
Qed.

(** ** Loops *)

(** Takes turns, for as long as they say to go on. *)
Fixpoint iterate (fuel : nat) (turn : action bool) (s : state) : outcome unit :=
  match fuel with
  | O => Unfinished
  | S fuel => resume (turn s) (fun again => if again : bool then iterate fuel turn else Done tt) Early
  end.

Section Loops.
  Variables (ghost : bool) (turn : nat -> nat -> action bool).

  (** The loop settles on [o], however much of its fuel is spent already. *)
  Definition finishes (s : state) (o : outcome unit) : Prop :=
    forall spent, settles ghost (fun n g => iterate (fuel_of ghost n g - spent) (turn n g) s) o.

  Lemma finishes_turn s middle o :
    settles ghost (fun n g => turn n g s) middle ->
    match middle with Done true next => finishes next o | _ => o = resume middle (fun _ => Done tt) Early end ->
    finishes s o.
  Proof.
    intros first rest spent. eapply settles_late with (k := spent).
    - apply (settles_resume _ _ _ (fun n g (again : bool) =>
        if again then iterate (fuel_of ghost n g - S spent) (turn n g) else Done tt) (fun _ _ => Early) _ first).
      destruct middle as [[]| | | |]; [apply rest|subst; cbn [resume]; apply settles_at_once..].
    - intros n g. destruct (fuel_of ghost n g - spent) as [|k] eqn:fuel; [right; split; [lia|trivial]|left].
      now replace (fuel_of ghost n g - S spent) with k by lia.
  Qed.

  Lemma settles_endless (inside : state -> Prop) :
    (forall s, inside s -> exists next, settles ghost (fun n g => turn n g s) (Done true next) /\ inside next) ->
    forall s, inside s -> settles ghost (fun n g => iterate (fuel_of ghost n g) (turn n g) s) Unfinished.
  Proof.
    intros stays s within. split.
    - intros n g. right. revert s within. induction (fuel_of ghost n g) as [|k IH]; intros s within; simpl; [trivial|].
      destruct (stays s within) as (next & [bounded _] & still).
      destruct (bounded n g) as [->|]; [now apply IH|now destruct (turn n g s)].
    - destruct ghost; [intros ends; now destruct ends|]. exists 0. intros n. simpl.
      enough (cut : forall k, ultimately (fun g => iterate k (turn n g) s = Unfinished))
        by (apply (ultimately_so _ _ (cut n)); auto).
      intros k. revert s within. induction k as [|k IH]; intros s within; [now apply always|].
      destruct (stays s within) as (next & [_ reach] & still). destruct reach as (least & near); [easy|].
      apply (ultimately_both _ _ _ (near n) (IH next still)). simpl. now intros g [->|[_ ->]].
  Qed.
End Loops.

(** ** Monotone runs always settle *)

Section Monotone.
  Variables (ghost : bool) (A : Type) (r : nat -> nat -> action A).

  Definition steady : Prop :=
    forall n m g h, n <= m -> g <= h -> refuelled (n <> m) (g <> h) ghost A (r n g) (r m h).
  Hypothesis monotone : steady.

  Lemma steady_finished s n g m h : ~ fails (r n g s) -> n <= m -> g <= h -> r m h s = r n g s.
  Proof.
    intros finished more more_ghost.
    destruct (monotone n m g h more more_ghost s) as [|[[_ E]|[_ E]]]; [easy|rewrite E in finished; now destruct finished..].
  Qed.

  (** It is enough that one amount of fuel gives [o]. *)
  Lemma steady_reaches s o least :
    ultimately (fun g => r least g s = o) -> o <> Unfinished ->
    forall n, ultimately (fun g => r n g s = o \/ n < least /\ r n g s = Unfinished).
  Proof.
    intros reached finished n. apply (ultimately_so _ _ reached). intros g <-.
    destruct (le_lt_dec least n) as [more|less].
    - destruct (monotone least n g g more (le_n _) s) as [|[[]|[]]]; auto; easy.
    - destruct (monotone n least g g (Nat.lt_le_incl _ _ less) (le_n _) s) as [|[[]|[]]]; auto; easy.
  Qed.

  Lemma steady_settles_on s n g : ~ fails (r n g s) -> settles ghost (fun n g => r n g s) (r n g s).
  Proof.
    intros finished. split.
    - intros m h. destruct (classic (fails (r m h s))) as [|also]; [now right|left].
      rewrite <- (steady_finished s n g (n + m) (g + h)), <- (steady_finished s m h (n + m) (g + h)); trivial; lia.
    - exists n. apply steady_reaches; [|intros E; now rewrite E in finished; apply finished].
      exists g. intros h ?. now apply steady_finished.
  Qed.

  Theorem steady_settles s : exists o, settles ghost (fun n g => r n g s) o.
  Proof.
    destruct (classic (exists n g, ~ fails (r n g s))) as [(n & g & finished)|never].
    { eexists. exact (steady_settles_on s n g finished). }
    assert (failing : forall n g, fails (r n g s)) by (intros n g; apply NNPP; eauto).
    destruct (classic (exists n, forall g, r n g s = Wrong)) as [(n & wrong)|sound].
    - exists Wrong. split; [auto|]. exists n. apply steady_reaches; [now apply always|easy].
    - exists Unfinished. split; [auto|]. intros ends. exists 0. intros n.
      destruct (not_all_ex_not _ _ (not_ex_all_not _ _ sound n)) as (g & right). exists g. intros h more. left.
      specialize (failing n g). destruct (monotone n n g h (le_n _) more s) as [<-|[[]|[excused _]]]; try easy.
      + now destruct (r n g s).
      + destruct ghost; [now destruct ends|easy].
  Qed.
End Monotone.
