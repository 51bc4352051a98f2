(** * The Hoare rules on terms

    There is a rule for each constructor of terms, and each is sound in the
    model, for partial and for total correctness. [HoareDerived] has the rules
    that follow from these. *)

From Coq Require Import Relations.
From ImpExc Require Export Terms.
Import (notations) Term.

(** ** Triples *)

(** An assertion speaks of the state and of what is being passed. So the
    conditions on exceptions, whether they go out or come in, are part of it. *)
Definition assertion (X : Type) := flow X -> world -> Prop.

(** [P] of a value, and no exception. *)
Definition ordinary {X} (P : X -> world -> Prop) : assertion X :=
  fun a w => match a with Ordinary v => P v w | Exceptional _ => False end.

(** [P] of a value, and of an exception what [Q] says. *)
Definition or_thrown {X Y} (P : X -> world -> Prop) (Q : assertion Y) : assertion X :=
  fun a w => match a with Ordinary v => P v w | Exceptional x => Q (Exceptional x) w end.

Definition argument {X} (v : X) (P : world -> Prop) : assertion X := ordinary (fun u w => u = v /\ P w).
Definition exactly {X} (a : flow X) (w : world) : assertion X := fun b now => b = a /\ now = w.

(** What [Q] asks of a value, if [f] is to be applied to it. *)
Definition before {X Y} (f : X -> Y) (Q : assertion Y) : assertion X := ordinary (fun v => Q (Ordinary (f v))).

Definition acceptable (total : bool) {Y} (Q : assertion Y) (o : ending Y) : Prop :=
  match o with
  | Ends r w => Q r w
  | Halts Forever => total = false
  | Halts Filtered => True
  | Halts Broken => False
  end.

Definition valid (total : bool) {X Y} (P : assertion X) (m : arrow X Y) (Q : assertion Y) : Prop :=
  forall a w o, P a w -> m a w o -> acceptable total Q o.

(** ** The rules *)

Inductive hoare : bool -> forall {X Y}, assertion X -> term X Y -> assertion Y -> Prop :=
(** Terms that only pass values. *)
| hoare_id total X (Q : assertion X) : hoare total Q Term.id Q
| hoare_pi1 total A B Q : hoare total (before (@fst A B) Q) Term.pi1 Q
| hoare_pi2 total A B Q : hoare total (before (@snd A B) Q) Term.pi2 Q
| hoare_inl total A B Q : hoare total (before (@inl A B) Q) Term.inl Q
| hoare_inr total A B Q : hoare total (before (@inr A B) Q) Term.inr Q
| hoare_forget total X Q : hoare total (before (fun _ : X => tt) Q) Term.forget Q
| hoare_empty total Y (Q : assertion Y) : hoare total (ordinary (fun _ _ => True)) Term.empty Q

(** The state. The second is Hoare's rule of assignment. *)
| hoare_lookup total X (x : location X) Q :
    hoare total (ordinary (fun _ w => Q (Ordinary (fetch x w)) w)) (Term.lookup x) Q
| hoare_update total X (x : location X) Q :
    hoare total (ordinary (fun v w => Q (Ordinary tt) (deposit x v w))) (Term.update x) Q

(** Sequence, pairs and cases. *)
| hoare_compose total X Y Z (f : term X Y) (g : term Y Z) P R Q :
    hoare total P f R -> hoare total R g Q -> hoare total P (g ∘ f) Q
| hoare_pair total X A B (f : term X A) (g : term X B) P (R : X -> A -> world -> Prop) Q :
    (forall v, hoare total (argument v (P v)) f (or_thrown (R v) Q)) ->
    (forall v a, hoare total (argument v (R v a)) g (or_thrown (fun b => Q (Ordinary (a, b))) Q)) ->
    hoare total (ordinary P) ⟨f, g⟩ Q
| hoare_copair total A B Y (f : term A Y) (g : term B Y) P Q :
    hoare total (before inl P) f Q -> hoare total (or_thrown (fun v => P (Ordinary (inr v))) P) g Q ->
    hoare total P ⟦f | g⟧ Q

(** Exceptions. Unless a term is a catcher, those that come in go out unchanged. *)
| hoare_tag total X (e : exception X) Q :
    hoare total (ordinary (fun v => Q (Exceptional (wrap e v)))) (Term.tag e) Q
| hoare_untag total X (e : exception X) (Q : assertion X) :
    hoare total (fun a w => forall x, a = Exceptional x ->
                   Q (match unwrap e x with Some v => Ordinary v | None => Exceptional x end) w) (Term.untag e) Q
| hoare_down total X Y (f : term X Y) P Q : hoare total (ordinary P) f Q -> hoare total (ordinary P) (Term.down f) Q
| hoare_passing total X Y (f : term X Y) P Q :
    obeys NoCatcher (denote f) -> hoare total (ordinary P) f Q -> hoare total (or_thrown P Q) f Q

(** A round, from [start], keeps the invariant. If the loop must end, it also goes down a well-founded order. *)
| hoare_loop total b c (invariant : world -> Prop) (tested below : world -> world -> Prop) Q :
    (total = true -> well_founded below) ->
    (forall start, invariant start ->
       hoare total (exactly (Ordinary tt) start) b
         (or_thrown (fun v : boolean => if v then tested start else Q (Ordinary tt)) Q)) ->
    (forall start, hoare total (argument tt (tested start)) c (or_thrown (fun _ w => invariant w /\ below w start) Q)) ->
    hoare total (ordinary (fun _ => invariant)) (Term.loop b c) Q

(** Ghost code must end, even where code need not. *)
| hoare_ghost total X Y (f : term X Y) P Q : hoare true P f Q -> hoare total P (ghostly f) Q

(** An operator or a call brings its own triples. *)
| hoare_primitive total X Y (m : arrow X Y) P Q : valid total P m Q -> hoare total P (Term.primitive m) Q

(** Logic: consequence, and naming the start. *)
| hoare_consequence total X Y (f : term X Y) (P P' : assertion X) (Q Q' : assertion Y) :
    hoare total P' f Q' -> (forall a w, P a w -> P' a w) -> (forall r w, Q' r w -> Q r w) -> hoare total P f Q
| hoare_each total X Y (f : term X Y) (P : assertion X) Q :
    (forall a w, P a w -> hoare total (exactly a w) f Q) -> hoare total P f Q.

(** ** Soundness *)

Lemma acceptable_andthen total {X Y} (first : ending X -> Prop) (next : arrow X Y) R Q o :
  andthen first next o -> (forall middle, first middle -> acceptable total R middle) -> valid total R next Q ->
  acceptable total Q o.
Proof.
  intros ([r w|h] & reached & rest) early late; apply early in reached; [eapply late; eassumption|now subst].
Qed.

Lemma valid_passing total {X Y} (m : X -> world -> ending Y -> Prop) (P : X -> world -> Prop) Q :
  (forall v w o, P v w -> m v w o -> acceptable total Q o) -> valid total (or_thrown P Q) (passing m) Q.
Proof. intros H [v|x] w o; simpl; [apply H|now intros ? ->]. Qed.

Section Loop.
  Variables (total : bool) (b : arrow unit boolean) (c : arrow unit unit).
  Variables (invariant : world -> Prop) (below : world -> world -> Prop) (Q : assertion unit).
  Hypothesis founded : total = true -> well_founded below.
  Hypothesis round : forall start o, invariant start -> turn b c start o ->
    acceptable total (or_thrown (fun (again : bool) w => if again then invariant w /\ below w start else Q (Ordinary tt) w) Q) o.

  Lemma invariant_kept w last : clos_refl_trans_1n _ (goes_on b c) w last -> invariant w -> invariant last.
  Proof. induction 1 as [|w next last step _ IH]; [trivial|]. intros holds. apply IH, (round _ _ holds step). Qed.

  Lemma never_endless w : total = true -> invariant w -> ~ endless b c w.
  Proof.
    intros must holds (inside & within & stays). induction (founded must w) as [w _ IH].
    destruct (stays w within) as (next & step & still). destruct (round _ _ holds step). now apply (IH next).
  Qed.

  Lemma valid_looping : valid total (ordinary (fun _ => invariant)) (looping b c) Q.
  Proof.
    intros [v|] w o holds; [|easy]. intros [(last & path & left)|[-> forever]].
    - apply (acceptable_andthen _ _ _ _ _ _ left (fun o => round last o (invariant_kept _ _ path holds))).
      apply valid_passing. now intros again now ? ? [-> ->].
    - apply Bool.not_true_is_false. intros must. exact (never_endless w must holds forever).
  Qed.
End Loop.

Theorem hoare_sound total {X Y} P (f : term X Y) Q : hoare total P f Q -> valid total P (denote f) Q.
Proof.
  induction 1 as [| | | | | | | | |? ? ? ? f g P R Q _ IHf _ IHg|? ? ? ? f g P R Q _ IHf _ IHg|? ? ? ? f g P Q _ IHf _ IHg| |
    |? ? ? f P Q _ IH|? ? ? f P Q passes _ IH|? b c invariant tested below Q founded _ IHb _ IHc|? ? ? f P Q _ IH|
    |? ? ? f P P' Q Q' _ IH stronger weaker|? ? ? f P Q _ IH];
    try (intros [|] w o pre; simpl; try easy; now intros ->).
  - intros a w o pre run. apply (acceptable_andthen _ _ _ R _ _ run); eauto.
  - intros [v|] w o pre run; [|easy].
    apply (acceptable_andthen _ _ _ (or_thrown (R v) Q) _ _ run); [intros ?; now apply IHf|].
    apply valid_passing. intros a now ? between rest.
    eapply acceptable_andthen; [exact rest|intros ?; now apply (IHg v a)|]. apply valid_passing. now intros ? ? ? ? ->.
  - intros [[v|v]|x] w o pre; [apply IHf|apply IHg|apply IHg]; exact pre.
  - intros [[]|x] w o pre ->. now apply pre.
  - intros [v|] w o pre; [now apply IH|easy].
  - intros [v|x] w o pre run; [now apply (IH (Ordinary v) w)|]. apply passes in run. now subst.
  - apply (valid_looping _ _ _ _ below _ founded). intros start o holds run.
    eapply acceptable_andthen; [exact run|intros ?; now apply (IHb start holds)|].
    intros [[v|v]|x] w ? between rest; [|now destruct rest|now rewrite rest].
    eapply acceptable_andthen; [exact rest|intros ?; now apply (IHc start)|].
    now intros [u|x] ? ? ? ->.
  - intros a w o pre (inner & run & ->). specialize (IH a w inner pre run). now destruct inner as [|[]].
  - assumption.
  - intros a w o pre run. specialize (IH a w o (stronger _ _ pre) run). destruct o; [now apply weaker|exact IH].
  - intros a w o pre. now apply (IH a w pre).
Qed.
