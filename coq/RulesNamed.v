(** * The named rules of the kernel

    The rule [r] of docs/rules.md is the theorem [rule_r]. Those about
    locations and exceptions have files of their own. *)

From Coq Require Import Relations FunctionalExtensionality.
From ImpExc Require Export RulesSilent.
Import Term Equations.

(** An arrow computes as soon as it has an argument and a state. *)
Arguments passing {X Y} m !_ _ /.
Arguments mapping {X Y} f !_ _ /.
Arguments pairing {X A B} f g !_ _ /.
Arguments untagging {X} e !_ _ /.

(** ** Sums *)

Theorem rule_void {Y} (f g : term void Y) : f ==~ g.
Proof. intros [[]|x] w H. destruct (H eq_refl). Qed.

Theorem rule_left {A B Y} (f : term A Y) (g : term B Y) : ⟦f | g⟧ ∘ inl ==~ f.
Proof. apply same_denotation. intros [v|x] w H; [exact (andthen_ends _ _ _) | destruct (H eq_refl)]. Qed.

Theorem rule_right {A B Y} (f : term A Y) (g : term B Y) : ⟦f | g⟧ ∘ inr === g.
Proof. apply same_denotation. intros [v|x] w _; exact (andthen_ends _ _ _). Qed.

Theorem rule_copair_eta {A B} : ⟦inl | inr⟧ === @id (A + B).
Proof. apply same_denotation. intros [[]|] w _; reflexivity. Qed.

Theorem rule_copair_compose {A B Y Z} (f : term A Y) (g : term B Y) (h : term Y Z) : h ∘ ⟦f | g⟧ === ⟦h ∘ f | h ∘ g⟧.
Proof. apply same_denotation. intros [[]|] w _; reflexivity. Qed.

(** The same, as the kernel writes it if [h] is a catcher. *)
Theorem rule_copair_compose_down {A B Y Z} (f : term A Y) (g : term B Y) (h : term Y Z) : h ∘ ⟦f | g⟧ === ⟦down (h ∘ f) | h ∘ g⟧.
Proof. apply same_denotation. intros [[]|] w _; reflexivity. Qed.

Theorem rule_down {X Y} (f : term X Y) : down f ==~ f.
Proof. apply same_denotation. intros [v|x] w H; [reflexivity | destruct (H eq_refl)]. Qed.

(** The next two conclude with the weakness that their premises have. *)
Theorem rule_coeffect s {X Y} (f g : term X Y) :
  equation (Equality s true) f g -> equation (Equality s false) (f ∘ empty) (g ∘ empty) -> equation (Equality s false) f g.
Proof.
  intros V E [v|x] w H; [apply V; exact (fun _ => I)|]. specialize (E (Exceptional x) w H). cbn in E. now rewrite !andthen_ends in E.
Qed.

Theorem rule_copair_unique s x {A B Y} (f g : term (A + B) Y) :
  equation (Equality s true) (f ∘ inl) (g ∘ inl) -> equation (Equality s x) (f ∘ inr) (g ∘ inr) -> equation (Equality s x) f g.
Proof.
  intros L R [[v|v]|y] w H;
    [pose proof (L (Ordinary v) w (fun _ => I)) as E | pose proof (R (Ordinary v) w H) as E | pose proof (R (Exceptional y) w H) as E];
    cbn in E; now rewrite !andthen_ends in E.
Qed.

(** ** Products *)

(** A term whose result can be dropped gives a value, and nothing else. *)
Lemma droppable {X Y} {f : term X Y} : is ExceptionFree f -> is Ending f -> forall v w,
  (exists u s, denote f (Ordinary v) w (Ends (Ordinary u) s)) /\
  forall o, denote f (Ordinary v) w o -> exists u s, o = Ends (Ordinary u) s.
Proof.
  intros F E v w. destruct (E (Ordinary v) w) as [[o H] never].
  assert (only : forall o, denote f (Ordinary v) w o -> exists u s, o = Ends (Ordinary u) s).
  { intros [[u|x] s|h] K; [eauto | destruct (F _ _ _ _ K) | destruct (never _ K)]. }
  destruct (only _ H) as (u & s & ->). eauto.
Qed.

Theorem rule_unit {X} (f g : term X unit) :
  is ExceptionFree f -> is NoCatcher f -> is Ending f -> is ExceptionFree g -> is NoCatcher g -> is Ending g -> f ~== g.
Proof.
  intros Ff Cf Ef Fg Cg Eg [v|x] w _; [|rewrite (hands_on Cf), (hands_on Cg); split; apply covered_refl].
  destruct (droppable Ff Ef v w) as [([] & s & Hf) Of], (droppable Fg Eg v w) as [([] & t & Hg) Og].
  split; [intros o ([] & u & ->)%Of | intros o ([] & u & ->)%Og]; eexists; (split; [eassumption | easy]).
Qed.

(** A projection after a pair. *)
Lemma projected {X A B Y} (f : term X A) (g : term X B) (h : A * B -> Y) v w :
  denote (pure h ∘ ⟨f, g⟩) (Ordinary v) w =
  andthen (denote f (Ordinary v) w) (passing (fun a w => andthen (denote g (Ordinary v) w) (mapping (fun b => h (a, b))))).
Proof.
  cbn. rewrite andthen_assoc. apply andthen_ext. intros [a|x] s _; cbn; [|exact (andthen_ends _ _ _)].
  rewrite andthen_assoc. apply andthen_ext. intros [] t _; exact (andthen_ends _ _ _).
Qed.

Theorem rule_fst {X A B} (f : term X A) (g : term X B) :
  is NoCatcher f -> is ExceptionFree g -> is Ending g -> pi1 ∘ ⟨f, g⟩ ~== f.
Proof.
  intros C F E [v|x] w _; [|rewrite (hands_on C); cbn; rewrite andthen_ends; split; apply covered_refl].
  change (denote (pi1 ∘ ⟨f, g⟩)) with (denote (pure fst ∘ ⟨f, g⟩)). rewrite projected. split.
  - intros o (m & Hm & Ho). exists m. split; [exact Hm|]. destruct m as [[a|x] s|h]; try (cbn in Ho; subst o; apply alike_refl).
    destruct Ho as (n & (u & t & ->)%(droppable F E) & ->). easy.
  - intros [[a|x] s|h] H; try (eexists; split; [eexists; split; [exact H | reflexivity] | apply alike_refl]).
    destruct (droppable F E v s) as [(u & t & K) _]. exists (Ends (Ordinary a) t). split; [|easy].
    eexists. split; [exact H|]. eexists. split; [exact K | reflexivity].
Qed.

Theorem rule_snd {X A B} (f : term X A) (g : term X B) :
  is NoModifier f -> is ExceptionFree f -> is Ending f -> is NoCatcher g -> pi2 ∘ ⟨f, g⟩ === g.
Proof.
  intros M F E C. apply same_denotation. intros [v|x] w _; [|rewrite (hands_on C); exact (andthen_ends _ _ _)].
  change (denote (pi2 ∘ ⟨f, g⟩)) with (denote (pure snd ∘ ⟨f, g⟩)). rewrite projected. cbn [snd]. rewrite <- denote_id.
  destruct (droppable F E v w) as [(u & s & H) only]. apply same_endings. split.
  - intros (m & Hm & Ho). destruct (only _ Hm) as (a & t & ->). cbn in Ho. now rewrite andthen_id, (M _ _ _ _ Hm) in Ho.
  - intros Ho. eexists. split; [exact H|]. cbn. now rewrite andthen_id, (M _ _ _ _ H).
Qed.

Theorem rule_pair_eta {A B} : ⟨pi1, pi2⟩ === @id (A * B).
Proof. apply same_denotation. intros [[a b]|x] w _; cbn; repeat (rewrite andthen_ends; cbn); reflexivity. Qed.

Lemma only_ending {X Y} {f : term X Y} {a w p} : is Deterministic f -> denote f a w p -> denote f a w = fun o => o = p.
Proof. intros D H. apply same_endings. split; [intros K; exact (D _ _ _ _ K H) | now intros ->]. Qed.

Theorem rule_pair_compose {W X A B} (f : term X A) (g : term X B) (h : term W X) :
  is NoModifier h -> is NoCatcher h -> is Deterministic h -> is NoModifier f -> is NoCatcher f -> ⟨f, g⟩ ∘ h === ⟨f ∘ h, g ∘ h⟩.
Proof.
  intros M C D Mf Cf. apply same_denotation. intros [v|x] w _; cbn; [|rewrite (hands_on C); exact (andthen_ends _ _ _)].
  rewrite andthen_assoc. apply andthen_ext. intros [u|x] s H; [|now rewrite (hands_on Cf), andthen_ends].
  apply andthen_ext. intros [a|x] t K; [cbn | reflexivity]. apply Mf in K as ->. pose proof (M _ _ _ _ H) as ->.
  now rewrite (only_ending D H), andthen_ends.
Qed.

(** ** Premises that each see a part of an ending

    The parts fix the whole only if there is just one ending. *)

Definition viewing {Y V} (h : Y -> world -> V) : term Y V := primitive (passing (fun v w o => o = Ends (Ordinary (h v w)) w)).

Definition view {Y V} (h : Y -> world -> V) (o : ending Y) : ending V :=
  match o with
  | Ends (Ordinary v) w => Ends (Ordinary (h v w)) w
  | Ends (Exceptional x) w => Ends (Exceptional x) w
  | Halts k => Halts k
  end.

Lemma seen {e X Y V} (h : Y -> world -> V) {f g : term X Y} {a w o} :
  equation e (viewing h ∘ f) (viewing h ∘ g) -> (weak_for_exceptions e = true -> is_ordinary a) -> denote f a w o ->
  exists p, denote g a w p /\ alike (weak_for_state e) (view h o) (view h p).
Proof.
  intros E given H. destruct (half E a w given (view h o)) as (q & (p & Hp & Hq) & same).
  - exists o. destruct o as [[]|]; easy.
  - exists p. destruct p as [[]|]; cbn in Hq; subst q; auto.
Qed.

Theorem rule_effect x {X Y} (f g : term X Y) : is Deterministic f -> is Deterministic g ->
  equation (Equality true x) f g -> equation (Equality false x) (forget ∘ f) (forget ∘ g) -> equation (Equality false x) f g.
Proof.
  assert (one : forall f g : term X Y, is Deterministic g ->
    equation (Equality true x) f g -> equation (Equality false x) (forget ∘ f) (forget ∘ g) -> refines (Equality false x) f g).
  { clear. intros f g D R S a w given o H.
    destruct (half R a w given o H) as (p & Hp & result), (seen (fun _ _ => tt) S given H) as (q & Hq & state).
    rewrite (D _ _ _ _ Hq Hp) in state. exists p. destruct o as [[]|], p as [[]|]; cbn in *; tauto. }
  intros. apply halves; apply one; auto using symmetric.
Qed.

Theorem rule_pair_unique s x {X A B} (f g : term X (A * B)) : is Deterministic f -> is Deterministic g ->
  equation (Equality true x) (pi1 ∘ f) (pi1 ∘ g) -> equation (Equality s x) (pi2 ∘ f) (pi2 ∘ g) -> equation (Equality s x) f g.
Proof.
  assert (one : forall f g : term X (A * B), is Deterministic g ->
    equation (Equality true x) (pi1 ∘ f) (pi1 ∘ g) -> equation (Equality s x) (pi2 ∘ f) (pi2 ∘ g) -> refines (Equality s x) f g).
  { clear. intros f g D L R a w given o H.
    destruct (seen (fun v _ => fst v) L given H) as (p & Hp & first), (seen (fun v _ => snd v) R given H) as (q & Hq & second).
    rewrite (D _ _ _ _ Hq Hp) in second. exists p. destruct o as [[[]|]|], p as [[[]|]|]; cbn in *; intuition congruence. }
  intros. apply halves; apply one; auto using symmetric.
Qed.

(** ** Loops and tests *)

Theorem rule_unfold b c : is NoCatcher b -> loop b c === ⟦loop b c ∘ c | id⟧ ∘ b.
Proof.
  intros C. apply same_denotation. intros [[]|x] w _; [|cbn; now rewrite (hands_on C), andthen_ends].
  set (rest := passing (fun again : bool => if again then denote (loop b c) (Ordinary tt) else denote id (Ordinary tt))).
  transitivity (andthen (turn (denote b) (denote c) w) rest).
  - apply same_endings. split.
    + intros [(last & [|u ? first path] & H) | (-> & inside & start & stays)].
      * destruct H as (m & Hm & Ho). exists m. destruct m as [[]|]; [destruct Ho as [-> ->]| |]; easy.
      * eexists. split; [exact first|]. left. eauto.
      * destruct (stays _ start) as (u & first & still). eexists. split; [exact first|]. right. split; [reflexivity|]. exists inside. auto.
    + intros (m & Hm & Ho). destruct m as [[[|]|] u|]; try (left; exists w; split; [constructor | eexists; split; [exact Hm | easy]]).
      destruct Ho as [(last & path & H) | (-> & inside & start & stays)].
      * left. exists last. split; [econstructor|]; eauto.
      * right. split; [reflexivity|]. exists (fun s => s = w \/ inside s). split; [auto|].
        intros s [-> | (t & ? & ?)%stays]; eauto.
  - rewrite turn_is. cbn [one_turn denote]. rewrite andthen_assoc. apply andthen_ext.
    intros [[[]|[]]|x] s _; try exact (andthen_ends _ _ _). cbn [copairing]. rewrite andthen_assoc. apply andthen_ext.
    intros [[]|x] t _; exact (andthen_ends _ _ _).
Qed.

(** [resolves b answer t u]: [u] is [t], less the uses of the test [b] that only tests precede. *)
Inductive resolves {Y} (b : term unit boolean) : bool -> term unit Y -> term unit Y -> Prop :=
| unchanged answer t : resolves b answer t t
| other_test answer p f g f' g' : is NoModifier p -> is NoCatcher p ->
    resolves b answer f f' -> resolves b answer g g' -> resolves b answer (⟦f | g⟧ ∘ p) (⟦f' | g'⟧ ∘ p)
| known_true f g f' : is NoCatcher f -> is NoCatcher g -> resolves b true f f' -> resolves b true (⟦f | g⟧ ∘ b) f'
| known_false f g g' : resolves b false g g' -> resolves b false (⟦f | g⟧ ∘ b) g'.

Lemma resolves_agree {Y} b answer (t u : term unit Y) : is NoCatcher b -> resolves b answer t u ->
  forall a w, (is_ordinary a -> denote b a w = fun o => o = Ends (Ordinary (truth answer)) w) -> denote t a w = denote u a w.
Proof.
  intros C R. induction R as [|? ? ? ? ? ? M Cp _ F _ G | ? ? ? Cf Cg _ F | ? ? ? _ G]; intros a w known; cbn; unfold boolean in *.
  - reflexivity.
  - apply andthen_ext. intros r s H. pose proof (M _ _ _ _ H) as ->. destruct a as [[]|x].
    + destruct r as [[[]|[]]|x]; [apply F | apply G ..]; auto. intros [].
    + apply Cp in H as [= ->]. apply G. intros [].
  - destruct a as [[]|x]; [rewrite (known I), andthen_ends; apply F, known|].
    rewrite <- (F _ _ known), (hands_on C), andthen_ends. cbn. now rewrite (hands_on Cf), (hands_on Cg).
  - destruct a as [[]|x]; [rewrite (known I) | rewrite (hands_on C)]; rewrite andthen_ends; apply G, known.
Qed.

Theorem rule_retest {Y} b (f g f' g' : term unit Y) : is NoModifier b -> is NoCatcher b -> is Deterministic b ->
  resolves b true f f' -> resolves b false g g' -> ⟦f | g⟧ ∘ b === ⟦f' | g'⟧ ∘ b.
Proof.
  intros M C D F G. apply same_denotation. intros a w _. apply andthen_ext. intros r s H. pose proof (M _ _ _ _ H) as ->.
  assert (known : is_ordinary r -> denote b (Ordinary tt) w = fun o => o = Ends r w).
  { intros R. destruct a as [[]|x]; [|apply C in H as [= ->]; destruct R].
    exact (only_ending D H). }
  destruct r as [[[]|[]]|x]; (eapply resolves_agree; [exact C | eassumption |]); auto. intros [].
Qed.

Theorem rule_hoist {Y} (p b : term unit boolean) (f g : term unit Y) :
  is ExceptionFree p -> is NoCatcher p -> is Deterministic p -> is NoModifier b -> is NoCatcher b -> p ~== b ->
  ⟦f | g⟧ ∘ p === ⟦f ∘ forget ∘ p | g ∘ forget ∘ p⟧ ∘ b.
Proof.
  unfold boolean in *. intros F Cp D M Cb E [[]|x] w given; cbn.
  2: rewrite (hands_on Cb), (hands_on Cp), !andthen_ends; cbn; rewrite (hands_on Cp), andthen_ends; cbn; rewrite andthen_ends;
     split; apply covered_refl.
  assert (again : forall v s, denote p (Ordinary tt) w (Ends (Ordinary v) s) ->
    denote ⟦f ∘ forget ∘ p | g ∘ forget ∘ p⟧ (Ordinary v) w = denote ⟦f | g⟧ (Ordinary v) s).
  { intros [[]|[]] s H; cbn; rewrite (only_ending D H), andthen_ends; exact (andthen_ends _ _ _). }
  destruct (E _ w given) as [to from]. cbn [denote] in again. split; intros o (m & Hm & Ho).
  - destruct (to _ Hm) as (n & Hn & same). destruct m as [[v|x] s|h], n as [r t|k]; try (easy || destruct (F _ _ _ _ Hm)).
    + destruct same as [<- _]. pose proof (M _ _ _ _ Hn) as ->. rewrite <- (again _ _ Hm) in Ho.
      exists o. split; [eexists; split; [exact Hn | exact Ho] | apply alike_refl].
    + subst o. exists (Halts k). split; [exists (Halts k); auto | exact same].
  - destruct (from _ Hm) as (n & Hn & same). destruct n as [[v|x] s|h], m as [r t|k]; try (easy || destruct (F _ _ _ _ Hn)).
    + destruct same as [-> _]. pose proof (M _ _ _ _ Hm) as ->. rewrite (again _ _ Hn) in Ho.
      exists o. split; [eexists; split; [exact Hn | exact Ho] | apply alike_refl].
    + subst o. exists (Halts h). split; [exists (Halts h); auto | exact same].
Qed.

(** ** Evaluation *)

Definition computes {X Y} (t : term X Y) (f : X -> Y) : Prop := denote t = mapping f.

Lemma computes_compose {X Y Z} {t : term Y Z} {u : term X Y} {g f} : computes t g -> computes u f -> computes (t ∘ u) (fun v => g (f v)).
Proof. unfold computes. cbn. intros -> ->. extensionality a. extensionality w. destruct a; exact (andthen_ends _ _ _). Qed.

Lemma computes_pair {X A B} {t : term X A} {u : term X B} {f g} : computes t f -> computes u g -> computes ⟨t, u⟩ (fun v => (f v, g v)).
Proof.
  unfold computes. cbn. intros -> ->. extensionality a. extensionality w. destruct a; cbn; repeat (rewrite andthen_ends; cbn); reflexivity.
Qed.

Lemma computes_copair {A B Y} {t : term A Y} {u : term B Y} {f g} : computes t f -> computes u g ->
  computes ⟦t | u⟧ (fun v => match v with Datatypes.inl a => f a | Datatypes.inr b => g b end).
Proof. unfold computes. cbn. intros -> ->. extensionality a. destruct a as [[]|]; reflexivity. Qed.

Theorem rule_eval {X Y} (t u : term X Y) f g : computes t f -> computes u g -> (forall v, f v = g v) -> t === u.
Proof. intros T U ->%functional_extensionality. apply same_denotation. rewrite T, U. reflexivity. Qed.
