(** * The rules about locations

    They hold of any locations that behave as variables do. So a theorem is
    proved once, and holds however its locations are renamed. *)

From Coq Require Import Eqdep_dec FunctionalExtensionality Lia ClassicalEpsilon.
From ImpExc Require Export RulesNamed Vocabulary.
Import Term Equations.

(** ** Locations *)

Definition apart {X Y} (x : location X) (y : location Y) : Prop :=
  forall u v w, deposit x u (deposit y v w) = deposit y v (deposit x u w).

(** What is true of all names that are long enough. *)
Definition eventually (P : string -> Prop) : Prop := exists n, forall name, (n <= String.length name)%nat -> P name.

Record lawful {X} (x : location X) : Prop := {
  fetch_deposit : forall v w, fetch x (deposit x v w) = v;
  deposit_fetch : forall w, deposit x (fetch x w) w = w;
  deposit_twice : forall u v w, deposit x u (deposit x v w) = deposit x u w;
  leaves_room : eventually (fun name => forall t, apart x (the_location t name)) }.

Lemma apart_sym {X Y} (x : location X) (y : location Y) : apart x y -> apart y x.
Proof. intros H u v w. symmetry. apply H. Qed.

Lemma fetch_apart {X Y} {x : location X} {y : location Y} : lawful x -> apart x y -> forall v w, fetch x (deposit y v w) = fetch x w.
Proof. intros L A v w. rewrite <- (deposit_fetch x L w) at 1. rewrite <- A. apply L. Qed.

Lemma eventually_both P Q : eventually P -> eventually Q -> eventually (fun name => P name /\ Q name).
Proof. intros [m M] [n N]. exists (m + n)%nat. split; [apply M | apply N]; lia. Qed.

Lemma eventually_some P : eventually P -> exists name, P name.
Proof.
  intros [n N]. assert (exists name, String.length name = n) as [name <-]; [|eauto].
  clear. induction n as [|n [name <-]]; [exists ""%string | exists ("'" ++ name)%string]; reflexivity.
Qed.

Lemma eventually_other (taken : string) : eventually (fun name => String.eqb taken name = false).
Proof. exists (S (String.length taken)). intros name long. apply String.eqb_neq. intros ->. lia. Qed.

Lemma eventually_weaken (P Q : string -> Prop) : eventually P -> (forall name, P name -> Q name) -> eventually Q.
Proof. intros [n N] H. exists n. auto. Qed.

Lemma cast_same {t} (v otherwise : val t) : cast v otherwise = v.
Proof. unfold cast. destruct (type_eq_dec t t) as [e|]; [|tauto]. now rewrite (UIP_dec type_eq_dec e eq_refl). Qed.

Lemma inward_outward t v : inward t (outward t v) = v.
Proof. induction t; cbn; try reflexivity; [destruct v as [[]|[]] | rewrite IHt1, IHt2; destruct v]; reflexivity. Qed.

Lemma outward_inward t v : outward t (inward t v) = v.
Proof. induction t; cbn; try reflexivity; [destruct v | rewrite IHt1, IHt2; destruct v]; reflexivity. Qed.

Lemma same_world w s : (forall t x, variables w t x = variables s t x) -> (forall n, privates w n = privates s n) -> w = s.
Proof. destruct w, s. cbn. intros. f_equal; repeat (apply functional_extensionality_dep; intro); auto. Qed.

Lemma same_name_global {t u} name (y : var u) : same_name (Var t Global name) y = true -> y = Var u Global name.
Proof. destruct y as [[] other]; try discriminate. cbn. intros ->%String.eqb_eq. reflexivity. Qed.

Lemma the_locations_apart t u a b : String.eqb a b = false -> apart (the_location t a) (the_location u b).
Proof.
  intros different p q w. apply same_world; [|reflexivity]. intros r y. cbn. unfold Semantics.update.
  destruct (same_name (Var t Global a) y) eqn:A, (same_name (Var u Global b) y) eqn:B; try reflexivity.
  apply same_name_global in A as ->. cbn in B. rewrite String.eqb_sym in B. congruence.
Qed.

Lemma the_location_lawful t name : lawful (the_location t name).
Proof.
  split.
  - intros v w. cbn. unfold Semantics.update. cbn. now rewrite String.eqb_refl, cast_same, inward_outward.
  - intros w. apply same_world; [|reflexivity]. intros u y. cbn. unfold Semantics.update. rewrite outward_inward.
    destruct (same_name _ y) eqn:E; [|reflexivity]. apply same_name_global in E as ->. unfold cast. now destruct (type_eq_dec t u) as [[]|].
  - intros p q w. apply same_world; [|reflexivity]. intros u y. cbn. unfold Semantics.update, cast.
    now destruct (same_name _ y), (type_eq_dec t u).
  - apply (eventually_weaken _ _ (eventually_other name)). auto using the_locations_apart.
Qed.

(** Locations that are lawful, and apart from each other. *)
Inductive somewhere := | At {X} (x : location X).

Fixpoint apart_from {X} (x : location X) (all : list somewhere) : Prop :=
  match all with [] => True | At y :: others => apart x y /\ apart_from x others end.

Fixpoint separate (all : list somewhere) : Prop :=
  match all with [] => True | At x :: others => lawful x /\ apart_from x others /\ separate others end.

Lemma room all : separate all -> eventually (fun name => forall t, apart_from (the_location t name) all).
Proof.
  induction all as [|[X x] others IH]; [exists O; easy|]. intros (L & _ & S).
  apply (eventually_weaken _ _ (eventually_both _ _ (leaves_room x L) (IH S))). intros name [] t. split; auto using apart_sym.
Qed.

(** There is always one more location. *)
Lemma new_location t all : separate all -> exists x : location (carrier t), separate (At x :: all).
Proof. intros S. destruct (eventually_some _ (room _ S)) as [name H]. exists (the_location t name). split; auto using the_location_lawful. Qed.

(** ** Reading after writing *)

Theorem rule_lookup_update {X} (x : location X) : lawful x -> lookup x ∘ update x ~== id.
Proof.
  intros L [v|y] w _; cbn; rewrite andthen_ends; cbn; [rewrite (fetch_deposit x L)|]; split; intros o ->; eexists; now split.
Qed.

Theorem rule_lookup_other {X Y} (x : location X) (y : location Y) : lawful y -> apart y x -> lookup y ∘ update x ~== lookup y ∘ forget.
Proof.
  intros L A [v|z] w _; cbn; rewrite !andthen_ends; cbn; [rewrite (fetch_apart L A)|]; split; intros o ->; eexists; now split.
Qed.

(** ** The locations that a term does not write *)

Definition keeps {V X Y} (x : location V) (f : term X Y) : Prop := forall a w r s, denote f a w (Ends r s) -> fetch x s = fetch x w.

Section Keeps.
  Context {V} (x : location V).

  Lemma keeps_accessor {X Y} (f : term X Y) : is NoModifier f -> keeps x f.
  Proof. intros M a w r s ->%M. reflexivity. Qed.

  Lemma keeps_update {X} (y : location X) : lawful x -> apart x y -> keeps x (update y).
  Proof. intros L A [] w r s [= _ ->]; [apply fetch_apart|]; auto. Qed.

  Lemma keeps_compose {X Y Z} (g : term Y Z) (f : term X Y) : keeps x g -> keeps x f -> keeps x (g ∘ f).
  Proof. intros G F a w r s ([] & Hm & Ho); [|discriminate]. apply G in Ho. apply F in Hm. congruence. Qed.

  Lemma keeps_pair {X A B} (f : term X A) (g : term X B) : keeps x f -> keeps x g -> keeps x ⟨f, g⟩.
  Proof.
    intros F G [v|y] w r s; [|now intros [= _ ->]]. intros ([[]|] & Hm & Ho); try discriminate; apply F in Hm; [|now injection Ho as _ ->].
    destruct Ho as ([[]|] & Hn & [= _ ->]); apply G in Hn; congruence.
  Qed.

  Lemma keeps_copair {A B Y} (f : term A Y) (g : term B Y) : keeps x f -> keeps x g -> keeps x ⟦f | g⟧.
  Proof. intros F G [[]|]; [apply F | apply G ..]. Qed.

  Lemma keeps_down {X Y} (f : term X Y) : keeps x f -> keeps x (down f).
  Proof. intros F [v|y]; [apply F | now intros w r s [= _ ->]]. Qed.

  Lemma keeps_loop b c : keeps x b -> keeps x c -> keeps x (loop b c).
  Proof.
    intros B C a w r s H. apply (loop_keeps b c (fun s => fetch x s = fetch x w)) in H; auto. intros u ? ? step <-. revert step.
    apply keeps_compose; [apply keeps_copair; [apply keeps_compose|]|]; auto; apply keeps_accessor, is_pure.
  Qed.

  (** [x] is not among the locations that the decoration of [t] lists as written. *)
  Fixpoint unlisted {X Y} (t : term X Y) : Prop :=
    match t with
    | compose f g | pair f g | copair f g | loop f g => unlisted f /\ unlisted g
    | down f => unlisted f
    | update y => apart x y
    | primitive m => keeps x (primitive m)
    | _ => True
    end.

  Theorem decorations_bound_writes {X Y} (t : term X Y) : lawful x -> unlisted t -> keeps x t.
  Proof.
    intros L. induction t; cbn [unlisted]; intros H; try (now apply keeps_accessor, decorations_bound_effects).
    - apply keeps_compose; tauto.
    - apply keeps_pair; tauto.
    - apply keeps_copair; tauto.
    - now apply keeps_update.
    - apply keeps_down; tauto.
    - apply keeps_loop; tauto.
    - exact H.
  Qed.
End Keeps.

(** ** A state is what its locations hold

    The kernel asks about one new location, which holds an integer. It stands
    for all that are not named, of any type, because it may be chosen to show
    any part of the rest of the state. *)

Definition ignores {X} (k : world -> Z) (x : location X) : Prop := forall v w, k (deposit x v w) = k w.

Fixpoint ignores_all (k : world -> Z) (all : list somewhere) : Prop :=
  match all with [] => True | At x :: others => ignores k x /\ ignores_all k others end.

Definition local (k : world -> Z) : Prop := eventually (fun name => forall t, ignores k (the_location t name)).

(** [x], with [k] added to what it shows. *)
Definition skewed (k : world -> Z) (x : location Z) : location Z :=
  Location (fun w => fetch x w + k w) (fun v w => deposit x (v - k w) w).

Lemma skewed_apart {Y} k x (y : location Y) : ignores k y -> apart x y -> apart (skewed k x) y.
Proof. intros K A u v w. cbn. rewrite K. apply A. Qed.

Lemma skewed_separate k x all : local k -> ignores_all k (At x :: all) -> separate (At x :: all) -> separate (At (skewed k x) :: all).
Proof.
  intros small [K others] (L & A & S). split; [split|split]; cbn; intros; try rewrite K; auto.
  - rewrite (fetch_deposit x L). lia.
  - rewrite Z.add_simpl_r. apply L.
  - apply L.
  - apply (eventually_weaken _ _ (eventually_both _ _ small (leaves_room x L))). intros name []. auto using skewed_apart.
  - clear S. induction all as [|[] ? IH]; cbn in *; intuition auto using skewed_apart.
Qed.

Section Extensionality.
  Variables w s : world.

  Let hidden all := forall k, local k -> ignores_all k all -> k w = k s.

  Lemma hidden_by_others all : separate all -> (forall x : location Z, separate (At x :: all) -> fetch x w = fetch x s) -> hidden all.
  Proof.
    intros S same k small K. destruct (eventually_some _ (eventually_both _ _ small (room _ S))) as (name & I & A).
    assert (new : separate (At (the_location Int name) :: all)) by (split; auto using the_location_lawful).
    pose proof (same _ new) as plain. pose proof (same _ (skewed_separate k _ _ small (conj (I Int) K) new)) as skew.
    cbn in plain, skew. lia.
  Qed.

  Lemma hidden_by_one {X} (x : location X) all : separate (At x :: all) -> fetch x w = fetch x s -> hidden (At x :: all) -> hidden all.
  Proof.
    intros (L & A & _) same H k small K.
    rewrite <- (deposit_fetch x L w), <- (deposit_fetch x L s), same. apply (H (fun u => k (deposit x (fetch x s) u))); [|split].
    - apply (eventually_weaken _ _ (eventually_both _ _ small (leaves_room x L))). intros name [I B] t v u. rewrite B. apply I.
    - intros v u. now rewrite (deposit_twice x L).
    - clear H. induction all as [|[Y y] ? IH]; [exact I|]. destruct A as [B ?], K as [I ?]. split; [|auto]. intros v u. rewrite B. apply I.
  Qed.

  Lemma nothing_hidden : hidden [] -> w = s.
  Proof.
    intros H. apply same_world.
    - intros t x. pose (k u := if excluded_middle_informative (variables w t x = variables u t x) then 0 else 1).
      enough (E : k w = k s) by (unfold k in E; now do 2 destruct excluded_middle_informative).
      apply H; [|exact I]. apply (eventually_weaken _ _ (eventually_other (var_name x))). intros name other r v u.
      unfold k. cbn. unfold Semantics.update, same_name. cbn [var_name]. rewrite String.eqb_sym, other. now destruct scope_beq.
    - intros n. apply (H (fun u => privates u n)); [exists O|]; easy.
  Qed.

  Lemma same_contents all : separate all -> Forall (fun '(At x) => fetch x w = fetch x s) all ->
    (forall x : location Z, separate (At x :: all) -> fetch x w = fetch x s) -> w = s.
  Proof.
    intros S named H%(hidden_by_others _ S). apply nothing_hidden.
    induction named as [|[X x] all same _ IH]; [exact H|]. apply IH; [apply S | exact (hidden_by_one _ _ S same H)].
  Qed.
End Extensionality.

(** The premise of [observe] for a location. There is none if neither side writes it. *)
Definition agree_on {V X} (x : location V) (f g : term X unit) : Prop :=
  lookup x ∘ f ~~ lookup x ∘ g \/ keeps x f /\ keeps x g.

Theorem rule_observe {X} (f g : term X unit) named :
  is ExceptionFree f -> is Deterministic f -> is ExceptionFree g -> is Deterministic g ->
  separate named -> Forall (fun '(At x) => agree_on x f g) named ->
  (forall other : location Z, separate (At other :: named) -> lookup other ∘ f ~~ lookup other ∘ g) -> f ==~ g.
Proof.
  assert (one : forall f g : term X unit, is ExceptionFree f -> is Deterministic g -> separate named ->
    Forall (fun '(At x) => agree_on x f g) named ->
    (forall other : location Z, separate (At other :: named) -> lookup other ∘ f ~~ lookup other ∘ g) -> refines (Equality false true) f g).
  { clear. intros f g F D S each others [v|y] w given o H; [|destruct (given eq_refl)].
    destruct (new_location Int _ S) as [x new]. destruct (seen (fun _ => fetch x) (others x new) given H) as (p & Hp & same).
    exists p. split; [exact Hp|]. destruct o as [[[]|] s|], p as [[[]|] t|]; try solve [exact same | destruct (F _ _ _ _ H) | now destruct same].
    split; [reflexivity | intros _].
    assert (shown : forall V (y : location V), lookup y ∘ f ~~ lookup y ∘ g -> fetch y s = fetch y t).
    { intros V y E. destruct (seen (fun _ => fetch y) E given H) as (q & Hq & K). rewrite (D _ _ _ _ Hq Hp) in K. now destruct K as [[=] _]. }
    apply (same_contents s t named); [exact S | | intros y H'; apply shown, others, H']. revert each. apply Forall_impl. intros [V y] [E | [Kf Kg]]; [exact (shown _ _ E)|].
    now rewrite (Kf _ _ _ _ H), (Kg _ _ _ _ Hp). }
  intros Ff Df Fg Dg S each others. apply halves; apply one; auto using symmetric.
  revert each. apply Forall_impl. intros [V x] [E | []]; [left; exact (symmetric E) | now right].
Qed.
