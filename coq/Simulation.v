(** * When a term does what an action does

    An action has fuel and a stream of choices, and one outcome. A term has
    neither, and a set of endings. Each way to build terms keeps the two in step. *)

From Coq Require Import Classical FunctionalExtensionality Relations.
From ImpExc Require Export Limits TranslationLaws.
Import (notations) Term.

(** The ending that an outcome stands for, with the private locations [p]. *)
Definition ending_of {A} (o : outcome A) (p : nat -> Z) : ending A :=
  match o with
  | Done a s => Ends (Ordinary a) (World (memory s) p)
  | Early x s => Ends (Exceptional x) (World (memory s) p)
  | Blocked => Halts Filtered
  | Wrong => Halts Broken
  | Unfinished => Halts Forever
  end.

Definition finite {A} (o : ending A) : Prop := match o with Halts (Forever | Broken) => False | _ => True end.

Section Simulation.
  Variables (ghost : bool) (bounds : list Z).

  (** With any choices, the runs [r] settle on an ending of [m]. *)
  Definition covers {A} (r : nat -> nat -> action A) (m : world -> ending A -> Prop) : Prop :=
    forall s p, stored bounds p ->
    exists o q, stored bounds q /\ settles ghost (fun n g => r n g s) o /\ m (World (memory s) p) (ending_of o q).

  (** Some choices, followed by any others, make the runs settle on [o]. *)
  Definition reaches {A} (r : nat -> nat -> action A) (start : store) (o : outcome A) : Prop :=
    forall rest, exists stream, settles ghost (fun n g => r n g (State start stream)) (leaving rest o).

  Definition realizes {A} (r : nat -> nat -> action A) (m : world -> ending A -> Prop) : Prop :=
    forall w e, stored bounds (privates w) -> m w e -> finite e ->
    exists o q, stored bounds q /\ e = ending_of o q /\ reaches r (variables w) o.

  Definition agrees {A} (r : nat -> nat -> action A) m : Prop := covers r m /\ realizes r m.

  Lemma agrees_same {A} (r q : nat -> nat -> action A) m k :
    agrees q k -> (forall n g s, r n g s = q n g s) -> (forall w, m w = k w) -> agrees r m.
  Proof.
    intros H runs endings. replace m with k by now extensionality w.
    replace r with q; [assumption|]. extensionality n. extensionality g. now extensionality s.
  Qed.

  (** An action that needs no fuel, and a term with one ending. *)
  Lemma agrees_simply {A} (c : action A) m :
    frugal c -> (forall s p, stored bounds p -> m (World (memory s) p) = fun o => o = ending_of (c s) p) ->
    agrees (fun _ _ => c) m.
  Proof.
    intros few same. split.
    - intros s p kept. exists (c s), p. rewrite same by assumption. auto using settles_at_once.
    - intros [start p] e kept run _. pose (s := State start (fun _ => 0)). rewrite (same s p kept : m (World start p) = _) in run.
      exists (c s), p. do 2 (split; [assumption|]). intros rest. destruct (few s rest) as (stream & <-).
      exists stream. apply settles_at_once.
  Qed.

  Lemma agrees_done {A} (a : A) : agrees (fun _ _ => Done a) (fun w o => o = Ends (Ordinary a) w).
  Proof. apply agrees_simply; [apply (same_done _ frugal_congruence true)|trivial]. Qed.

  Lemma agrees_early {A} x : @agrees A (fun _ _ => Early x) (fun w o => o = Ends (Exceptional x) w).
  Proof. apply agrees_simply; [apply (same_early _ frugal_congruence true)|trivial]. Qed.

  (** ** Sequence *)

  Lemma agrees_cases {A B} r m normal early (next : arrow A B) :
    agrees r m ->
    (forall a, agrees (fun n g => normal n g a) (next (Ordinary a))) ->
    (forall x, agrees (fun n g => early n g x) (next (Exceptional x))) ->
    agrees (fun n g => cases (r n g) (normal n g) (early n g)) (fun w => andthen (m w) next).
  Proof.
    intros first normally abruptly. split.
    - intros s p kept. destruct (proj1 first s p kept) as (middle & q & still & settled & run).
      assert (exists o last, stored bounds last /\ settles ghost (fun n g => resume middle (normal n g) (early n g)) o /\
                match ending_of middle q with Ends r w => next r w (ending_of o last) | Halts h => ending_of o last = Halts h end)
        as (o & last & ? & rest & ?).
      { destruct middle as [a s'|x s'| | |]; [now apply normally|now apply abruptly|..];
          [exists Blocked|exists Wrong|exists Unfinished]; exists q; simpl; auto using settles_at_once. }
      exists o, last. split; [assumption|].
      split; [exact (settles_resume _ _ _ _ _ _ settled rest)|now exists (ending_of middle q)].
    - intros w e kept (between & run & later) ends.
      destruct (proj2 first w between kept run) as (middle & q & still & -> & reached); [destruct between; now subst|].
      assert (exists o last, stored bounds last /\ e = ending_of o last /\ forall rest, exists stream,
                settles ghost (fun n g => resume (leaving stream middle) (normal n g) (early n g)) (leaving rest o))
        as (o & last & ? & ? & second).
      { destruct middle as [a s|x s| | |]; simpl in later; subst; try easy;
          [now apply (proj2 (normally a) (World (memory s) q))|now apply (proj2 (abruptly x) (World (memory s) q))|].
        exists Blocked, q. do 2 (split; [trivial|]). intros rest. exists rest. simpl. apply settles_at_once. }
      exists o, last. do 2 (split; [assumption|]). intros rest.
      destruct (second rest) as (remaining & late), (reached remaining) as (stream & settled).
      exists stream. exact (settles_resume _ _ _ _ _ _ settled late).
  Qed.

  (** ** Loops *)

  Section Loops.
    Variables (r : nat -> nat -> action bool) (b : arrow unit boolean) (c : arrow unit unit).
    Let repeated n g := iterate (fuel_of ghost n g) (r n g).
    Let exits w e := exists last, clos_refl_trans_1n _ (goes_on b c) w last /\ leaves b c last e.

    Lemma finishes_settles s o : finishes ghost r s o -> settles ghost (fun n g => repeated n g s) o.
    Proof. intros H. apply (settles_late _ _ _ _ 0%nat (H 0%nat)). intros n g. left. now rewrite Nat.sub_0_r. Qed.

    (** A run that never finishes the loop stays among the states from which it does not. *)
    Lemma covers_looping : covers r (turn b c) -> covers repeated (looping b c (Ordinary tt)).
    Proof.
      intros turns s p kept.
      pose (stops s p := exists o q, stored bounds q /\ finishes ghost r s o /\ exits (World (memory s) p) (ending_of o q)).
      destruct (classic (stops s p)) as [(o & q & ? & ?%finishes_settles & ?)|never].
      { exists o, q. do 2 (split; [assumption|]). now left. }
      assert (stays : forall s p, stored bounds p -> ~ stops s p -> exists next q, (stored bounds q /\ ~ stops next q) /\
        settles ghost (fun n g => r n g s) (Done true next) /\ goes_on b c (World (memory s) p) (World (memory next) q)).
      { clear s p kept never. intros s p kept never. destruct (turns s p kept) as (middle & q & still & settled & run).
        destruct middle as [[] next| | | |] eqn:how.
        1: { exists next, q. split; [split|]; auto. intros (o & final & ? & ? & last & path & ?). apply never.
             exists o, final. split; [assumption|]. split; [now apply (finishes_turn _ _ _ _ _ settled)|].
             exists last. split; [now apply (Relation_Operators.rt1n_trans _ _ _ _ _ run)|assumption]. }
        all: destruct never; exists (resume middle (fun _ => Done tt) Early), q; subst middle; split; [assumption|];
          split; [now apply (finishes_turn _ _ _ _ _ settled)|];
          eexists; split; [constructor|]; eexists; now split; [exact run|]. }
      exists Unfinished, p. split; [assumption|]. split.
      - apply settles_endless with (inside := fun s => exists p, stored bounds p /\ ~ stops s p); [|eauto].
        intros now (q & ? & ?). destruct (stays now q) as (next & ? & ? & ? & _); eauto.
      - right. split; [reflexivity|].
        exists (fun w => exists s p, w = World (memory s) p /\ stored bounds p /\ ~ stops s p). split; [eauto|].
        intros ? (now & q & -> & ? & ?). destruct (stays now q) as (next & ? & ? & _ & ?); eauto 6.
    Qed.

    Lemma realizes_looping : realizes r (turn b c) -> realizes repeated (looping b c (Ordinary tt)).
    Proof.
      intros turns w e kept [(last & path & left)|[-> _]] ends; [|easy].
      enough (exists o q, stored bounds q /\ e = ending_of o q /\
                forall rest, exists stream, finishes ghost r (State (variables w) stream) (leaving rest o))
          as (o & q & ? & ? & H).
      { exists o, q. do 2 (split; [assumption|]). intros rest. destruct (H rest) as (stream & ?%finishes_settles). eauto. }
      induction path as [w|w next last step _ IH].
      - destruct left as (between & run & later).
        destruct (turns w between kept run) as (middle & q & still & -> & reached); [destruct between; now subst|].
        exists (resume middle (fun _ => Done tt) Early), q. split; [assumption|]. split; [now destruct middle; simpl in later|].
        intros rest. destruct (reached rest) as (stream & settled). exists stream. apply (finishes_turn _ _ _ _ _ settled).
        destruct middle; try reflexivity. now destruct later as [-> _].
      - destruct (turns w _ kept step I) as ([[] s| | | |] & q & still & [= ->] & reached).
        destruct (IH still left) as (o & final & ? & ? & later). exists o, final. do 2 (split; [assumption|]). intros rest.
        destruct (later rest) as (remaining & ?), (reached remaining) as (stream & settled).
        exists stream. now apply (finishes_turn _ _ _ _ _ settled).
    Qed.
  End Loops.
End Simulation.

(** ** Ghost code *)

Lemma agrees_ghostly ghost bounds {X Y} r (f : term X Y) a :
  agrees true bounds (fun _ => r) (denote f a) -> agrees ghost bounds (fun _ g => must_end (r g)) (denote (ghostly f) a).
Proof.
  intros [covered realized].
  apply agrees_same with (q := fun _ g s => ended (r g s)) (k := denote (ghostly f) a); [split|auto using must_end_ended..].
  - intros s p kept. destruct (covered s p kept) as (o & q & still & settled & run).
    exists (ended o), q. split; [assumption|]. split; [now apply settles_ended|]. exists (ending_of o q). now destruct o.
  - intros w e kept (inner & run & ->) ends.
    destruct (realized w inner kept run) as (o & q & still & -> & reached); [now destruct inner as [|[]]|].
    exists o, q. split; [assumption|]. split; [now destruct o|]. intros rest. destruct (reached rest) as (stream & settled).
    exists stream. apply (settles_ended ghost) in settled. now destruct o.
Qed.
