(** * The action that each constructor of terms implements *)

From Coq Require Import FunctionalExtensionality.
From ImpExc Require Export Simulation.
Import (notations) Term.

Definition implements ghost bounds {X Y} (f : term X Y) (r : nat -> nat -> X -> action Y) : Prop :=
  forall v, agrees ghost bounds (fun n g => r n g v) (denote f (Ordinary v)).

Section Constructors.
  Variables (ghost : bool) (bounds : list Z).
  Notation implements := (implements ghost bounds).

  Lemma implements_same {X Y} (f : term X Y) r q :
    implements f q -> (forall n g v s, r n g v s = q n g v s) -> implements f r.
  Proof. intros H same v. apply (agrees_same _ _ _ _ _ _ (H v)); auto. Qed.

  Lemma implements_id {X} : implements (@Term.id X) (fun _ _ => Done).
  Proof. intros v. apply agrees_done. Qed.

  Lemma implements_mapping {X Y} (f : term X Y) h : denote f = mapping h -> implements f (fun _ _ v => Done (h v)).
  Proof. intros same v. rewrite same. apply agrees_done. Qed.

  Lemma implements_computes {X Y} (f : term X Y) get : computes f get -> implements f (fun _ _ v => look (get v)).
  Proof.
    intros same v. apply agrees_simply; [apply (same_look _ frugal_congruence true)|].
    intros s p _. rewrite same. unfold look. simpl. now destruct (get v _).
  Qed.

  Lemma implements_variable {t} (x : var t) : implements (Term.lookup (variable x)) (fun _ _ _ => look (fun s => Value (s t x))).
  Proof. now apply (implements_computes _ (fun _ s => Value (s t x))). Qed.

  Lemma implements_everything : implements (Term.lookup everything) (fun _ _ _ => look Value).
  Proof. now apply (implements_computes _ (fun _ => Value)). Qed.

  Lemma implements_writing {X} (f : term X unit) write :
    (forall v w, denote f (Ordinary v) w = fun o => o = Ends (Ordinary tt) (World (write v (variables w)) (privates w))) ->
    implements f (fun _ _ v => change (write v)).
  Proof. intros same v. apply agrees_simply; [apply (same_change _ frugal_congruence true)|]. intros s p _. apply same. Qed.

  Lemma implements_binding {t} (x : names t) : implements (binding x) (fun _ _ v => change (bind x v)).
  Proof.
    apply implements_writing. induction x as [|? ? x IHx y IHy|]; intros v w; [reflexivity| |now destruct w].
    evaluate. rewrite IHx. evaluate. now rewrite IHy.
  Qed.

  Lemma implements_stop {X Y} h :
    implements (@Term.stop X Y h) (fun _ _ _ _ => match h with Forever => Unfinished | Filtered => Blocked | Broken => Wrong end).
  Proof. intros v. apply agrees_simply; [intros s rest; exists rest|]; now destruct h. Qed.

  Lemma implements_throw {X Y} (e : exception X) : implements (@Term.throw X Y e) (fun _ _ v => Early (wrap e v)).
  Proof. intros v. apply (agrees_same _ _ _ _ _ _ (agrees_early _ _ (wrap e v))); intros; now evaluate. Qed.

  (** Each value is what [pick] makes of some choice. *)
  Lemma implements_choose {Y} (pick : Z -> Y) :
    (forall v, exists n, pick n = v) -> implements Term.choose (fun _ _ _ => let! n := choose in Done (pick n)).
  Proof.
    intros onto _u. split.
    - intros s p kept. eexists _, p. split; [assumption|]. split; [apply settles_at_once|now eexists].
    - intros [start p] e kept (v & ->) _. destruct (onto v) as (n & <-).
      exists (Done (pick n) (State start (fun _ => 0))), p. do 2 (split; [trivial|]).
      intros rest. exists (fun k => match k with O => n | S k => rest k end). apply settles_at_once.
  Qed.

  Lemma agrees_passes {X Y} (f : term X Y) x : passes f -> agrees ghost bounds (fun _ _ => Early x) (denote f (Exceptional x)).
  Proof. intros plain. apply (agrees_same _ _ _ _ _ _ (agrees_early _ _ x)); auto using passed. Qed.

  Lemma implements_compose {X Y Z} (f : term X Y) (h : term Y Z) r q :
    passes h -> implements f r -> implements h q -> implements (h ∘ f) (fun n g v => cases (r n g v) (q n g) Early).
  Proof. intros plain first second v. apply agrees_cases with (early := fun _ _ => Early); auto using agrees_passes. Qed.

  Lemma implements_pair {X A B} (f : term X A) (h : term X B) r q :
    implements f r -> implements h q ->
    implements ⟨f, h⟩ (fun n g v => let! a := r n g v in let! b := q n g v in Done (a, b)).
  Proof.
    intros first second v. apply agrees_cases; [apply first|intros a|intros x; apply agrees_early].
    apply agrees_cases; [apply second|intros b; apply agrees_done|intros x; apply agrees_early].
  Qed.

  Lemma implements_copair {A B Y} (f : term A Y) (h : term B Y) r q :
    implements f r -> implements h q ->
    implements ⟦f | h⟧ (fun n g v => match v with inl a => r n g a | inr b => q n g b end).
  Proof. intros left right [a|b]; [apply left|apply right]. Qed.

  Lemma implements_try {X Y V} (f : term X Y) (e : exception V) handler r q :
    passes handler -> implements f r -> implements handler q ->
    implements (Term.try f e handler)
      (fun n g v => cases (r n g v) Done (fun x => match unwrap e x with Some u => q n g u | None => Early x end)).
  Proof.
    intros plain body handled v.
    apply agrees_cases with (next := denote (⟦Term.id | handler ∘ Term.untag e⟧ ∘ Term.inl)); [apply body|intros a|intros x].
    - apply (agrees_same _ _ _ _ _ _ (agrees_done _ _ a)); intros; now evaluate.
    - destruct (unwrap e x) as [u|] eqn:which;
        [apply (agrees_same _ _ _ _ _ _ (handled u))|apply (agrees_same _ _ _ _ _ _ (agrees_passes _ x plain))];
        intros; trivial; evaluate; unfold untagging; rewrite which; now evaluate.
  Qed.

  Lemma implements_loop b c r q :
    implements b r -> implements c q ->
    implements (Term.loop b c) (fun n g _ =>
      iterate (fuel_of ghost n g) (let! v := r n g tt in if v then let! _ := q n g tt in Done true else Done false)).
  Proof.
    intros test body [].
    enough (agrees ghost bounds (fun n g => let! v := r n g tt in if v then let! _ := q n g tt in Done true else Done false)
              (turn (denote b) (denote c))) as [] by (split; [now apply covers_looping|now apply realizes_looping]).
    apply agrees_cases; [apply test|intros [v|v]|intros x; apply agrees_early].
    - apply agrees_cases; [apply body|intros u; apply agrees_done|intros x; apply agrees_early].
    - apply (agrees_same _ _ _ _ _ _ (agrees_done _ _ false)); [trivial|]. intros w. now apply same_endings.
  Qed.
End Constructors.

(** ** The bounds of loops *)

Lemma implements_private ghost bounds hi :
  implements ghost (hi :: bounds) (Term.lookup (private (length bounds))) (fun _ _ _ => Done hi).
Proof. intros v. apply agrees_simply; [apply (same_done _ frugal_congruence true)|]. now intros s p [<- _]. Qed.

Lemma implements_bounding ghost bounds {Y} (f : term Z Y) r :
  (forall hi, implements ghost (hi :: bounds) f (r hi)) ->
  implements ghost bounds (f ∘ bounding (length bounds)) (fun n g v => r (snd v) n g (fst v)).
Proof.
  intros inner [lo hi]. destruct (inner hi lo) as [covered realized].
  apply agrees_same with (q := fun n g => r hi n g lo)
    (k := fun w => denote f (Ordinary lo) (deposit (private (length bounds)) hi w));
    [split|trivial|intros; now evaluate].
  - intros s p kept. destruct (covered s _ (stored_push _ hi (World (memory s) p) kept)) as (o & q & [_ ?] & ?). now exists o, q.
  - intros w e kept run ends. destruct (realized _ e (stored_push _ hi w kept) run ends) as (o & q & [_ ?] & ?). now exists o, q.
Qed.

(** Builds the action of a term from those of its parts. *)
Ltac assemble :=
  lazymatch goal with
  | |- implements _ _ ?f _ =>
      lazymatch f with
      | Term.id => apply implements_id
      | Term.compose _ _ => eapply implements_compose; [passing|assemble..]
      | Term.pair _ _ => eapply implements_pair; assemble
      | Term.copair _ _ => eapply implements_copair; assemble
      | Term.try _ _ _ => eapply implements_try; [passing|assemble..]
      | Term.loop _ _ => eapply implements_loop; assemble
      | Term.throw _ => apply implements_throw
      | Term.stop _ => apply implements_stop
      | Term.lookup (variable ?x) => apply (implements_variable _ _ x)
      | Term.lookup (private _) => apply implements_private
      | Term.lookup everything => apply implements_everything
      | Term.update (variable ?x) => now apply (implements_writing _ _ _ (update x))
      | Term.update everything => now apply (implements_writing _ _ _ (fun s _ => s))
      | accessor ?get => now apply (implements_computes _ _ _ get)
      | expression _ _ _ ?e => apply implements_computes, (expression_is_eval _ _ _ e)
      | locating _ _ _ _ => apply implements_computes, locating_computes
      | binding _ => apply implements_binding
      | _ =>
          first [ match goal with H : _ |- _ => solve [apply H] end
                | eapply implements_mapping; cbn [denote Term.pure Term.const]; reflexivity
                | progress unfold branch, keeping, catching, finally, landed, increment, read, print,
                    rewriting, storing; assemble ]
      end
  end.

(** Shows two actions equal, by the ways in which their parts end. *)
Ltac compare_runs :=
  repeat (cbv beta iota zeta delta [cases resume landing evaluate look change truth
      fst snd memory choices unwrap wrap tagged anything];
    try reflexivity;
    match goal with
    | u : unit |- _ => destruct u
    | u : val Unit |- _ => destruct u
    | s : state |- _ => destruct s
    | |- context [match ?x with _ => _ end] => lazymatch x with context [match _ with _ => _ end] => fail | _ => destruct x end
    end).

Ltac by_parts := eapply implements_same; [assemble|intros; compare_runs].

(** ** Loops *)

Definition round_of (test : action bool) (c : action unit) : action bool :=
  let! b := test in if b then let! _ := c in Done true else Done false.

(** In [Semantics], a false test is a [break]. *)
Lemma loop_iterates here test c step s :
  loop here test c step s = landing Breaking (iterate (rounds here) (round_of test (let! _ := landing Continuing c in step))) s.
Proof.
  unfold loop. generalize (let! _ := landing Continuing c in step). intros body. revert s.
  induction (rounds here) as [|k IH]; intros s; [reflexivity|].
  unfold landing, round_of, cases in *. simpl. unfold cases.
  destruct (test s) as [[] next| | | |]; try reflexivity. destruct (body next); try reflexivity. apply IH.
Qed.

Lemma implements_looped ghost bounds test c step t u v (here : nat -> nat -> context) :
  (forall n g, rounds (here n g) = fuel_of ghost n g) -> passes step ->
  implements ghost bounds test t -> implements ghost bounds c u -> implements ghost bounds step v ->
  implements ghost bounds (looped test c step) (fun n g _ => loop (here n g) (t n g tt) (u n g tt) (v n g tt)).
Proof.
  intros counted plain tested body stepped. unfold looped. eapply implements_same; [assemble|].
  intros n g [] s. rewrite loop_iterates, counted. cbv beta.
  match goal with |- context [iterate _ (cases ?first ?normal Early)] =>
    replace (cases first normal Early) with (round_of (t n g tt) (let! _ := landing Continuing (u n g tt) in v n g tt))
  end.
  - generalize (iterate (fuel_of ghost n g)
      (round_of (t n g tt) (let! _ := landing Continuing (u n g tt) in v n g tt))). intros. compare_runs.
  - extensionality now. unfold round_of. compare_runs.
Qed.
