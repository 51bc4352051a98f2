(** * Symbolic execution

    A step takes what is known and a store of formulas, and gives each way in
    which it can end. The ways that go on together are joined first, so that
    the conditions stay linear in the program, as with Flanagan and Saxe. Each
    step here comes with the rule that it is sound for. *)

From Coq Require Import Bool Eqdep_dec.
From ImpExc Require Export Footprints Preconditions.

(** One way to end: what is known then beyond the start, the store, what was
    written, and the value or the exit. *)
Record point (A : Type) := Point { facts : list bool; now : store; written : footprint; carried : A }.
Arguments Point {A}.
Arguments facts {A}.
Arguments now {A}.
Arguments written {A}.
Arguments carried {A}.

Record flow (t : type) := Flow { normal : list (point (val t)); early : list (point exit) }.
Arguments Flow {t}.
Arguments normal {t}.
Arguments early {t}.

Definition step (t : type) := list bool -> store -> plan (flow t).

(** One of the points is that of a run from [start] to [s]. *)
Definition covers {A} (points : list (point A)) (start : store) (a : A) (s : store) : Prop :=
  Exists (fun p => all_true (facts p) /\ now p = s /\ carried p = a /\ kept (written p) start s) points.

Definition describes {t} (f : flow t) (start : store) (e : ending (val t)) : store -> Prop :=
  match e with Normal v => covers (normal f) start v | Abrupt x => covers (early f) start x end.

(** If the plan holds, [T] leads from [s] to ends that its flow describes. *)
Definition leads {t} (p : plan (flow t)) (start : store) (T : transformer (val t)) (s : store) : Prop :=
  forall K (Q : ending (val t) -> store -> Prop),
    holds p K -> (forall f e s, K f -> describes f start e s -> Q e s) -> T s Q.

Definition sound {t} (g : step t) (T : transformer (val t)) : Prop :=
  forall known s, all_true known -> leads (g known s) s T s.

(** The rule of consequence. *)
Lemma sound_weaken {t} (g : step t) (T U : transformer (val t)) :
  sound g T ->
  (forall s (Q : _ -> _ -> Prop), (forall R : _ -> _ -> Prop, (forall e s, Q e s -> R e s) -> T s R) -> U s Q) -> sound g U.
Proof. intros H weaker known s ? K Q ? ?. apply weaker. intros R ?. eapply H; eauto. Qed.

(** A sound step is so for every weaker postcondition. *)
Lemma sound_upward {t} (g : step t) T :
  sound g T -> sound g (fun s Q => forall R : _ -> _ -> Prop, (forall e s, Q e s -> R e s) -> T s R).
Proof. intros H. apply (sound_weaken _ _ _ H). auto. Qed.

(** ** Single steps *)

Definition nowhere {t} : flow t := Flow [] [].

Definition stop {t} : step t := fun _ _ => Give nowhere.

Lemma stop_sound t : sound (@stop t) (fun _ _ => True).
Proof. easy. Qed.

(** A place that must not be reached. *)
Definition impossible {t} : step t := fun known _ => Need (all known) false (Give nowhere).

Lemma impossible_leads t known s start T s' : all_true known -> leads (@impossible t known s) start T s'.
Proof. intros H%all_spec K Q [contradiction _]. now apply contradiction in H. Qed.

Lemma impossible_sound t T : sound (@impossible t) T.
Proof. intros known s. apply impossible_leads. Qed.

Definition ending_in {t} (known : list bool) (s : store) (W : footprint) (v : val t) : plan (flow t) :=
  Give (Flow [Point known s W v] []).

(** The goal is [Q] at the one point of the flow that [H] has. *)
Ltac at_point H :=
  match goal with post : forall f e s, _ f -> describes f _ e s -> _ |- _ => apply (post _ _ _ H); constructor; simpl; auto end.

Global Hint Resolve kept_refl : core.

Definition give {t} (v : val t) : step t := fun _ s => ending_in [] s [] v.

Lemma give_sound t (v : val t) : sound (give v) (wp_done v).
Proof. intros known s true_known K Q H' ?. at_point H'. Qed.

Definition choose_any (t : type) : step t := fun _ s => let+ v := arbitrary t in ending_in [] s [] v.

Lemma choose_any_sound t : sound (choose_any t) wp_choose.
Proof. intros known s true_known K Q H ? v. enter H. apply (arbitrary_holds t v) in H. at_point H. Qed.

Definition abbreviate {t} (v : val t) : step t := fun _ s => let+ v := named t None v v in ending_in [] s [] v.

Lemma abbreviate_sound t (v : val t) : sound (abbreviate v) (wp_done v).
Proof. intros known s true_known K Q H ?. enter H. apply named_holds in H. at_point H. Qed.

Definition suppose (more : list bool) : step Unit :=
  fun _ s => let+ more := name_each more in ending_in (t := Unit) more s [] tt.

Lemma suppose_sound more : sound (suppose more) (fun s Q => all_true more -> Q (Normal tt) s).
Proof. intros known s true_known K Q H ? ?. enter H. apply name_each_holds in H. at_point H. Qed.

Definition require (goal : bool) : step Unit :=
  fun known s => Abbreviate Bool goal (fun n => Need (all known) n (ending_in (t := Unit) [n] s [] tt)).

Lemma require_sound goal : sound (require goal) (fun s Q => goal = true /\ Q (Normal tt) s).
Proof. intros known s ?%all_spec K Q [? H'] ?. split; auto. at_point H'. Qed.

(** Go on in the store [next], which differs only in [W]. *)
Definition write (W : footprint) (next : store) : step Unit :=
  fun _ s =>
    let+ s := renew W (fun t x => named t None (next t x) (next t x)) s in ending_in (t := Unit) [] s W tt.

Lemma write_sound W next : sound (write W next) (fun s Q => kept W s next -> Q (Normal tt) next).
Proof.
  intros known s true_known K Q H ? frame. enter H. apply renew_holds with (goal := next) in H; auto.
  - at_point H.
  - now intros ? ? ? ?%named_holds.
Qed.

(** Forget all about the variables of [W] but their shapes. *)
Definition forget (W : footprint) : step Unit :=
  fun _ s =>
    let+ next := renew W (fun t _ => arbitrary t) s in
    let+ more := name_each (shapes W s next) in ending_in (t := Unit) more next W tt.

Lemma forget_sound W : sound (forget W) (fun s Q => forall next, kept W s next -> Q (Normal tt) next).
Proof.
  intros known s true_known K Q H ? next frame. enter H. apply renew_holds with (goal := next) in H; [|assumption|intros ? ?; apply arbitrary_holds].
  enter H. apply name_each_holds in H. apply kept_shapes in frame as shaped. at_point H.
Qed.

Definition looking {t} (g : store -> step t) : step t := fun known s => g s known s.

Lemma looking_sound t (g : store -> step t) T : (forall s, sound (g s) (T s)) -> sound (looking g) (fun s => T s s).
Proof. intros H known s. apply H. Qed.

Lemma looking_at t (g : store -> step t) T s : sound (g s) T -> sound (looking g) (fun s' Q => s' = s -> T s Q).
Proof. intros H known s' true_known K Q valid post ->. now apply (H known s true_known K Q). Qed.

(** ** Alternatives *)

Definition together {t} (p q : plan (flow t)) : plan (flow t) :=
  let+ f := p in let+ g := q in Give (Flow (normal f ++ normal g) (early f ++ early g)).

Lemma together_left t (p q : plan (flow t)) start T s : leads p start T s -> leads (together p q) start T s.
Proof.
  intros first K Q H post. enter H. apply (first _ _ H). clear H. intros f e s' H ends. skip H. apply (post _ _ _ H).
  destruct e; apply Exists_app; auto.
Qed.

Lemma together_right t (p q : plan (flow t)) start T s : leads q start T s -> leads (together p q) start T s.
Proof.
  intros second K Q H post. skip H. enter H. apply (second _ _ H). clear H. intros f e s' H ends. apply (post _ _ _ H).
  destruct e; apply Exists_app; auto.
Qed.

Definition or_else {t} (g h : step t) : step t := fun known s => together (g known s) (h known s).

Lemma or_else_left t (g h : step t) T : sound g T -> sound (or_else g h) T.
Proof. intros H known s ?. now apply together_left, H. Qed.

Lemma or_else_right t (g h : step t) T : sound h T -> sound (or_else g h) T.
Proof. intros H known s ?. now apply together_right, H. Qed.

(** ** Going on from a point *)

Definition prefixed {A B} (p : point A) : list (point B) -> list (point B) :=
  map (fun q => Point (facts p ++ facts q) (now q) (written p ++ written q) (carried q)).

Definition resume {A t} (known : list bool) (next : A -> step t) (p : point A) : plan (flow t) :=
  let+ known := extend known (facts p) in
  let+ f := next (carried p) known (now p) in Give (Flow (prefixed p (normal f)) (prefixed p (early f))).

Lemma resume_leads A t known (next : A -> step t) p start a s T :
  all_true known -> covers [p] start a s -> sound (next a) T -> leads (resume known next p) start T s.
Proof.
  intros true_known [(reached & <- & <- & frame)|[]%Exists_nil]%Exists_cons rest K Q H post. enter H.
  apply extend_holds in H as (more & true_more & H); auto. enter H. apply (rest _ _ true_more _ _ H). clear H.
  intros f e s H ends. apply (post _ _ _ H).
  destruct e; apply Exists_map; revert ends; apply Exists_impl; simpl; intuition eauto using kept_trans.
Qed.

(** From each point by itself. *)
Fixpoint resume_each {A t} (known : list bool) (next : A -> step t) (points : list (point A)) : plan (flow t) :=
  match points with [] => Give nowhere | p :: rest => together (resume known next p) (resume_each known next rest) end.

Lemma resume_each_leads A t known (next : A -> step t) points start a s T :
  all_true known -> covers points start a s -> sound (next a) T -> leads (resume_each known next points) start T s.
Proof.
  intros true_known H' rest. induction H'; simpl; [apply together_left|now apply together_right].
  eapply resume_leads; eauto. now constructor.
Qed.

(** One point for several. A new Boolean says which of them it is. *)
Fixpoint join {t} (start : store) (p : point (val t)) (others : list (point (val t))) : plan (point (val t)) :=
  match others with
  | [] => Give p
  | q :: others =>
      let+ q := join start q others in
      let W := written p ++ written q in
      Arbitrary Bool (fun first =>
        let+ s := renew W (fun u x => named u (Some first) (now p u x) (now q u x)) start in
        let+ v := named t (Some first) (carried p) (carried q) in
        Abbreviate Bool (ite Bool first (all (facts p)) (all (facts q))) (fun reached => Give (Point [reached] s W v)))
  end.

Lemma join_covers t start (v : val t) s others : forall p K,
  holds (join start p others) K -> covers (p :: others) start v s -> exists q, K q /\ covers [q] start v s.
Proof.
  induction others as [|q others IH]; intros p K H; [simpl in H; eauto|]. cbn [join] in H.
  intros [(known%all_spec & <- & <- & frame)|later]%Exists_cons.
  - skip H. specialize (H true). eapply kept_incl in frame; [|apply incl_appl, incl_refl].
    enter H. eapply renew_holds in H; [|exact frame|now intros ? ? ? ?%named_holds].
    enter H. apply named_holds in H. eexists. split; [exact H|]. constructor. simpl. auto.
  - enter H. apply IH in H as (r & H & [(known%all_spec & <- & <- & frame)|[]%Exists_nil]%Exists_cons); [|assumption].
    specialize (H false). eapply kept_incl in frame; [|apply incl_appr, incl_refl].
    enter H. eapply renew_holds in H; [|exact frame|now intros ? ? ? ?%named_holds].
    enter H. apply named_holds in H. eexists. split; [exact H|]. constructor. simpl. auto.
Qed.

(** What is to be done with the points at which a step ended. *)
Definition sequel (A : Type) (t : type) := list bool -> store -> list (point A) -> plan (flow t).

Definition follows {A t} (h : sequel A t) (a : A) (T : transformer (val t)) : Prop :=
  forall known start points s, all_true known -> covers points start a s -> leads (h known start points) start T s.

Definition separately {A t} (next : A -> step t) : sequel A t := fun known _ => resume_each known next.

Lemma separately_follows A t (next : A -> step t) a T : sound (next a) T -> follows (separately next) a T.
Proof. intros ? known start points s ? ?. eapply resume_each_leads; eauto. Qed.

Definition jointly {u t} (next : val u -> step t) : sequel (val u) t :=
  fun known start points =>
    match points with [] => Give nowhere | p :: others => let+ p := join start p others in resume known next p end.

Lemma jointly_follows u t (next : val u -> step t) v T : sound (next v) T -> follows (jointly next) v T.
Proof.
  intros ? known start [|p others] s ? reached K Q H'; [inversion reached|]. enter H'.
  eapply join_covers in H' as (q & H' & ?); eauto. revert K Q H'. eapply resume_leads; eauto.
Qed.

Definition returning {t} : sequel (val t) t := fun _ _ points => Give (Flow points []).
Definition escaping {t} : sequel exit t := fun _ _ points => Give (Flow [] points).

Lemma returning_follows t (v : val t) : follows returning v (wp_done v).
Proof. intros known start points s _ reached K Q H post. now apply (post _ _ _ H). Qed.

Lemma escaping_follows t x : follows (@escaping t) x (wp_early x).
Proof. intros known start points s _ reached K Q H post. now apply (post _ _ _ H). Qed.

Definition catching {u t} (e : tag u) (handler : sequel (val u) t) (others : sequel exit t) : sequel exit t :=
  fun known start points =>
    let payload p := match caught e (carried p) with Some v => [Point (facts p) (now p) (written p) v] | None => [] end in
    together (handler known start (flat_map payload points))
             (others known start (filter (fun p => if caught e (carried p) then false else true) points)).

Lemma catching_follows u t (e : tag u) handler (others : sequel exit t) x T :
  match caught e x with Some v => follows handler v T | None => follows others x T end ->
  follows (catching e handler others) x T.
Proof.
  intros H known start points s ? (p & listed & ? & ? & <- & ?)%Exists_exists.
  destruct (caught e (carried p)) eqn:matches; [apply together_left|apply together_right]; apply H; auto.
  - apply Exists_flat_map, Exists_exists. exists p. rewrite matches. split; auto.
  - apply Exists_exists. exists p. rewrite filter_In, matches. auto.
Qed.

Definition by_cases {u t} (first : step u) (normally : sequel (val u) t) (otherwise : sequel exit t) : step t :=
  fun known s => let+ f := first known s in together (normally known s (normal f)) (otherwise known s (early f)).

Lemma by_cases_sound u t (first : step u) normally (otherwise : sequel exit t) T N E :
  sound first T -> (forall v, follows normally v (N v)) -> (forall x, follows otherwise x (E x)) ->
  sound (by_cases first normally otherwise) (wp_cases T N E).
Proof.
  intros one good bad known s true_known K Q H post. enter H. apply (one _ _ true_known _ _ H). clear H.
  intros f [v|x] s' H ends; revert K Q H post; [now apply together_left, good|now apply together_right, bad].
Qed.

Definition next_step {u t} (first : step u) (next : val u -> step t) : step t := by_cases first (jointly next) escaping.
Notation "'let*' v := first 'in' next" := (next_step first (fun v => next)) (at level 200, v pattern).

Lemma next_step_sound u t (first : step u) (next : val u -> step t) T N :
  sound first T -> (forall v, sound (next v) (N v)) -> sound (next_step first next) (wp_cases T N wp_early).
Proof. intros. apply by_cases_sound; auto using jointly_follows, escaping_follows. Qed.

(** To follow one run through a first step, only what comes after that run matters. *)
Lemma along_sound u t (first : step u) v (next : val u -> step t) T F :
  sound first F -> (forall s Q, F s Q -> Q (Normal v) s) -> sound (next v) T -> sound (next_step first next) T.
Proof.
  intros one run rest. eapply sound_weaken.
  - apply next_step_sound with (N := fun w s Q => w = v -> T s Q); [exact one|].
    intros w known s true_known K Q H post ->. now apply (rest known s true_known K Q).
  - intros s Q H. now apply (run _ _ (H Q (fun _ _ H => H))).
Qed.

Lemma abbreviated_sound u t v (next : val u -> step t) T : sound (next v) T -> sound (next_step (abbreviate v) next) T.
Proof. apply (along_sound _ _ _ _ _ _ _ (abbreviate_sound u v)). auto. Qed.

Lemma chosen_sound u t v (next : val u -> step t) T : sound (next v) T -> sound (next_step (choose_any u) next) T.
Proof. apply (along_sound _ _ _ _ _ _ _ (choose_any_sound u)). auto. Qed.

Lemma supposed_sound t more (next : step t) T : all_true more -> sound next T -> sound (let* _ := suppose more in next) T.
Proof. intros ?. apply (along_sound Unit _ _ tt (fun _ => next) _ _ (suppose_sound more)). auto. Qed.

Lemma forgotten_sound t W (next : step t) T : sound next T -> sound (let* _ := forget W in next) T.
Proof. apply (along_sound Unit _ _ tt (fun _ => next) _ _ (forget_sound W)). auto. Qed.

(** Each goal may use those before it. *)
Fixpoint require_each (goals : list bool) : step Unit :=
  match goals with [] => give (t := Unit) tt | goal :: rest => let* _ := require goal in require_each rest end.

Lemma require_each_sound goals : sound (require_each goals) (fun s Q => all_true goals /\ Q (Normal tt) s).
Proof.
  induction goals as [|goal rest IH]; eapply sound_weaken.
  - apply (give_sound Unit).
  - intros s Q H. split; auto. now apply H.
  - apply next_step_sound; [apply require_sound|intros; apply IH].
  - intros s Q H. destruct (H Q) as (? & ? & ?); auto.
Qed.

Definition branch {t} (b : bool) (yes no : step t) : step t :=
  or_else (let* _ := suppose [b] in yes) (let* _ := suppose [negation b] in no).

Lemma branch_sound t b (yes no : step t) Y N : sound yes Y -> sound no N -> sound (branch b yes no) (if b then Y else N).
Proof. destruct b; intros; [apply or_else_left|apply or_else_right]; apply supposed_sound; auto. Qed.

(** ** Exits and hazards *)

Section Exits.
  (** The exits that something handles or allows. Any other must be impossible. *)
  Variable wanted : exit -> bool.

  Definition raise {t} (x : exit) : step t :=
    if wanted x then fun _ s => Give (Flow [] [Point [] s [] x]) else impossible.

  Lemma raise_sound t x : sound (@raise t x) (wp_early x).
  Proof.
    unfold raise. destruct (wanted x); [|apply impossible_sound].
    intros known s _ K Q H post. at_point H.
  Qed.

  Definition face {t} (h : hazard) : step t :=
    fun known s =>
      match match thrown h with Some x => if wanted x then Some x else None | None => None end with
      | Some x => Give (Flow [] [Point (before h ++ [negation (needed h)]) s [] x])
      | None => Need (all (known ++ before h)) (needed h) (Give nowhere)
      end.

  (** Face each hazard, and then go on with what was read. *)
  Definition take {t} (R : reading (val t)) : step t :=
    fold_right (fun h => or_else (face h))
      (fun _ s => let+ more := name_each (facts_of R) in ending_in more s [] (outcome_of R)) (risks R).

  Lemma take_sound t (R : reading (val t)) r : reads R r -> sound (take R) (wp_look (fun _ => r)).
  Proof.
    intros [blamed same]. unfold take. destruct r as [v|x|]; simpl in blamed.
    - destruct (same v eq_refl) as [<- ?]. induction (risks R); simpl; [|now apply or_else_right].
      intros known s _ K Q H' post. enter H'. apply name_each_holds in H'. at_point H'.
    - induction blamed as [h ? (reached & fails & throws)|]; simpl; [apply or_else_left|now apply or_else_right].
      intros known s ? K Q. unfold face. rewrite throws, fails. destruct (wanted x).
      + intros H' post. at_point H'.
      + intros [contradiction _]. discriminate contradiction. apply all_spec. auto.
    - induction blamed as [h ? (reached & fails & throws)|]; simpl; [apply or_else_left|now apply or_else_right].
      intros known s ? K Q. unfold face. rewrite throws, fails.
      intros [contradiction _]. discriminate contradiction. apply all_spec. auto.
  Qed.
End Exits.

(** ** Frames *)

Definition footprint_of {A} (points : list (point A)) : footprint := flat_map written points.

Lemma covers_kept A (points : list (point A)) start a s : covers points start a s -> kept (footprint_of points) start s.
Proof.
  intros (p & ? & _ & _ & _ & frame)%Exists_exists. revert frame. apply kept_incl. intros w ?. apply in_flat_map. eauto.
Qed.

(** [g], if it writes only within [W]: at its normal ends, or also at its [exits]. *)
Definition framed {t} (exits : bool) (W : footprint) (g : step t) : step t :=
  fun known s =>
    let+ f := g known s in
    if within (footprint_of (normal f)) W && (negb exits || within (footprint_of (early f)) W)
    then Give f else impossible known s.

Lemma framed_sound t exits W (g : step t) T : sound g T ->
  sound (framed exits W g) (fun s Q => T s (fun e s' =>
    (match e with Normal _ => True | Abrupt _ => exits = true end -> kept W s s') /\ Q e s')).
Proof.
  intros inner known s true_known K Q H post. enter H. apply (inner _ _ true_known _ _ H). clear H. intros f e s' H ends.
  destruct (_ && _) eqn:checked; [|destruct H as [contradiction _]; discriminate contradiction; now apply all_spec].
  apply andb_true_iff in checked as [normally otherwise]. split; [|exact (post _ _ _ H ends)].
  destruct e; apply covers_kept in ends; [intros _|intros ->]; revert ends; now apply kept_within.
Qed.
