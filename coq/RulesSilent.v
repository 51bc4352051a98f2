(** * The silent rules of the kernel

    They are those of docs/rules.md, which a proof uses without naming them.
    Here and for the named rules, a lemma lists those of the kernel's side
    conditions that the model needs. That includes what makes a pair, a copair
    or a loop well-formed. No rule needs a term to do no input or output, since
    the streams are locations. *)

From Coq Require Import Relations.
From ImpExc Require Export Decorations.
Import Term Equations.

(** ** Sets of endings *)

Lemma alike_refl {Y} s (o : ending Y) : alike s o o.
Proof. destruct o; cbn; tauto. Qed.

Lemma alike_sym {Y} s (o p : ending Y) : alike s o p -> alike s p o.
Proof. destruct o, p; cbn; intuition congruence. Qed.

Lemma alike_trans {Y} s (o p q : ending Y) : alike s o p -> alike s p q -> alike s o q.
Proof. destruct o, p, q; cbn; intuition congruence. Qed.

Lemma covered_refl {Y} s (these : ending Y -> Prop) : covered s these these.
Proof. intros o H. eauto using alike_refl. Qed.

Lemma covered_trans {Y} s (A B C : ending Y -> Prop) : covered s A B -> covered s B C -> covered s A C.
Proof. intros AB BC o (p & (q & H & ?)%BC & ?)%AB. eauto using alike_trans. Qed.

Lemma covered_andthen {X Y} s (A B : ending X -> Prop) (f g : arrow X Y) :
  covered false A B -> (forall r w, A (Ends r w) -> covered s (f r w) (g r w)) -> covered s (andthen A f) (andthen B g).
Proof.
  intros AB next o (m & Hm & Ho). destruct (AB _ Hm) as (n & Hn & same). destruct m as [r w|h], n as [r' w'|k]; try destruct same as [];
    [|exists (Halts k); subst o; split; [exists (Halts k)|split]; auto].
  subst r'. destruct (next _ _ Hm _ Ho) as (p & Hp & ?). exists p. split; [exists (Ends r w')|]; intuition congruence.
Qed.

Lemma covered_state_free {X Y} s (A B : ending X -> Prop) (h : arrow X Y) :
  covered s A B -> (s = true -> obeys StateFree h) -> covered s (andthen A h) (andthen B h).
Proof.
  intros AB free. destruct s; [|auto using covered_andthen, covered_refl].
  intros o (m & (n & Hn & same)%AB & Ho). destruct m as [r w|k], n as [r' w'|k']; try destruct same as [];
    [|exists (Halts k'); subst o; split; [exists (Halts k')|split]; auto].
  subst r'. exists (moved w' o). split; [exists (Ends r w'); split; [|eapply free]; eauto|]. destruct o; cbn; intuition discriminate.
Qed.

(** One half of an equation. *)
Definition refines (e : equality) {X Y} (f g : term X Y) : Prop :=
  forall a w, (weak_for_exceptions e = true -> is_ordinary a) -> covered (weak_for_state e) (denote f a w) (denote g a w).

Lemma halves e {X Y} (f g : term X Y) : refines e f g -> refines e g f -> equation e f g.
Proof. intros F G a w H. auto. Qed.

Lemma half {e X Y} {f g : term X Y} : equation e f g -> refines e f g.
Proof. intros E a w H. apply E, H. Qed.

Lemma same_denotation e {X Y} (f g : term X Y) :
  (forall a w, (weak_for_exceptions e = true -> is_ordinary a) -> denote f a w = denote g a w) -> equation e f g.
Proof. intros same a w H. rewrite (same a w H). auto using covered_refl. Qed.

(** ** Each equality is an equivalence *)

Theorem reflexive e {X Y} (f : term X Y) : equation e f f.
Proof. apply same_denotation. reflexivity. Qed.

Theorem symmetric {e X Y} {f g : term X Y} : equation e f g -> equation e g f.
Proof. intros E a w H. destruct (E a w H). auto. Qed.

Theorem transitive {e X Y} {f g h : term X Y} : equation e f g -> equation e g h -> equation e f h.
Proof. intros E F a w H. destruct (E a w H), (F a w H). eauto using covered_trans. Qed.

(** ** Weakening and strengthening *)

(** Any weakness may be added, and one may be dropped if both sides are too pure to have it. *)
Definition permitted (from to : equality) {X Y} (f g : term X Y) : Prop :=
  (if weak_for_state from && negb (weak_for_state to) then is NoModifier f /\ is NoModifier g else True)%bool /\
  (if weak_for_exceptions from && negb (weak_for_exceptions to) then is NoCatcher f /\ is NoCatcher g else True)%bool.

Theorem weaken_or_strengthen {from} to {X Y} {f g : term X Y} : equation from f g -> permitted from to f g -> equation to f g.
Proof.
  assert (one : forall f g : term X Y, refines from f g -> permitted from to f g -> refines to f g).
  { clear. destruct from as [s x], to as [t y]. intros f g E [S C] a w given. cbn in *.
    assert (H : covered s (denote f a w) (denote g a w)).
    { destruct x; [|apply E; discriminate]. destruct a; [apply E; exact (fun _ => I)|]. destruct y; [destruct given; reflexivity|].
      rewrite (hands_on (proj1 C)), (hands_on (proj2 C)). apply covered_refl. }
    intros o Ho. destruct (H o Ho) as (p & Hp & same). exists p. split; [exact Hp|].
    destruct o, p; try exact same. split; [apply same | intros ->]. destruct s; [|apply same; reflexivity].
    rewrite (proj1 S _ _ _ _ Ho), (proj2 S _ _ _ _ Hp). reflexivity. }
  intros E P. apply halves; apply one; auto using half, symmetric.
  unfold permitted in *. do 2 destruct (_ && _)%bool; tauto.
Qed.

(** ** Substitution and replacement *)

Theorem substitution {e X Y Z} {f g : term Y Z} (h : term X Y) :
  equation e f g -> (if weak_for_exceptions e then is ExceptionFree h else True) -> equation e (f ∘ h) (g ∘ h).
Proof.
  intros E free a w given. split; (apply covered_andthen; [apply covered_refl|]); intros r s H; apply E; intros weak;
    rewrite weak in *; destruct a, r; try exact I; (exact (free _ _ _ _ H) || exact (given eq_refl)).
Qed.

Theorem replacement {e X Y Z} {f g : term X Y} (h : term Y Z) :
  equation e f g -> (if weak_for_state e then is StateFree h else True) -> equation e (h ∘ f) (h ∘ g).
Proof. intros E free a w given. split; (apply covered_state_free; [apply E, given|]); intros weak; rewrite weak in free; exact free. Qed.

(** ** Congruence

    The first part of a pair is no modifier and no catcher, so an equation
    between such parts is strong. Likewise in a copair and a loop. *)

Theorem pair_congruence {e X A B} {f f' : term X A} {g g' : term X B} :
  f === f' -> equation e g g' -> equation e ⟨f, g⟩ ⟨f', g'⟩.
Proof.
  intros F G [v|x] w _; [|split; apply covered_refl].
  split; (apply covered_andthen; [apply F; discriminate|]); intros [a|x] s _; try apply covered_refl;
    (apply covered_state_free; [apply G; exact (fun _ => I) | intros _; apply obeys_mapping]).
Qed.

Theorem copair_congruence {e A B Y} {f f' : term A Y} {g g' : term B Y} :
  equation e f f' -> equation e g g' -> equation e ⟦f | g⟧ ⟦f' | g'⟧.
Proof. intros F G [[v|v]|x] w given; [apply F | apply G ..]; exact given. Qed.

Theorem down_congruence {s x X Y} {f g : term X Y} :
  equation (Equality s x) f g -> equation (Equality s false) (down f) (down g).
Proof. intros E [v|y] w _; [apply E; exact (fun _ => I) | split; apply covered_refl]. Qed.

Lemma loop_refines b c b' c' :
  refines (Equality false false) (one_turn b c) (one_turn b' c') -> refines (Equality false false) (loop b c) (loop b' c').
Proof.
  intros T.
  assert (turns : forall w, covered false (turn (denote b) (denote c) w) (turn (denote b') (denote c') w)).
  { intros w. rewrite !turn_is. apply T. discriminate. }
  assert (steps : forall w u, goes_on (denote b) (denote c) w u -> goes_on (denote b') (denote c') w u).
  { intros w u ([r s|] & H & same)%turns; [|destruct same]. destruct same as [<- ->]; auto. }
  intros [v|x] w _; [|apply covered_refl]. intros o [(last & path & H) | (-> & inside & start & stays)].
  - eapply covered_andthen in H as (p & Hp & same); [| apply turns | intros; apply covered_refl].
    exists p. split; [|exact same]. left. exists last. split; [|exact Hp]. clear - path steps. induction path; econstructor; eauto.
  - exists (Halts Forever). split; [|apply alike_refl]. right. split; [reflexivity|]. exists inside. split; [exact start|].
    intros u (s & H & still)%stays. eauto.
Qed.

Theorem loop_congruence {b b' c c'} : b === b' -> c === c' -> loop b c === loop b' c'.
Proof.
  intros B C. assert (T : one_turn b c === one_turn b' c').
  { eapply transitive; [exact (replacement _ B I)|]. apply substitution; [|exact I].
    apply copair_congruence; [exact (replacement _ C I) | apply reflexive]. }
  apply halves; apply loop_refines; auto using half, symmetric.
Qed.
