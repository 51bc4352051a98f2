(** * Footprints: what a command may change *)

From Coq Require Import Bool Eqdep_dec FunctionalExtensionality Lia.
From ImpExc Require Export Hazards.

(** ** Variables *)

Lemma cast_same t (v otherwise : val t) : cast v otherwise = v.
Proof. unfold cast. destruct (type_eq_dec t t) as [same|]; [|easy]. now rewrite (UIP_dec type_eq_dec same eq_refl). Qed.

Definition same_var {a b} (x : var a) (y : var b) : bool :=
  if same_name x y then if type_eq_dec a b then true else false else false.

(** What holds of a variable holds of the same one. *)
Lemma same_var_ind {a} (x : var a) (P : forall b, var b -> Prop) : P a x -> forall b y, same_var x y = true -> P b y.
Proof.
  intros H b y. destruct x as [k n], y as [l m]. unfold same_var, same_name. simpl.
  destruct k, l; try discriminate; simpl; destruct (String.eqb_spec n m), (type_eq_dec a b); try discriminate; now subst.
Qed.

Lemma same_var_refl {t} (x : var t) : same_var x x = true.
Proof. unfold same_var, same_name. rewrite String.eqb_refl. now destruct (scope_of x), (type_eq_dec t t). Qed.

Lemma update_cases {t} (x : var t) v s (P : forall u, var u -> val u -> Prop) :
  P t x v -> (forall u y, same_var x y = false -> P u y (s u y)) -> forall u y, P u y (update x v s u y).
Proof.
  intros here elsewhere u y. destruct (same_var x y) eqn:same.
  - revert u y same. apply same_var_ind. pose proof (same_var_refl x) as same. unfold update, same_var in *.
    destruct (same_name x x); [now rewrite cast_same|discriminate].
  - specialize (elsewhere u y same). unfold update, same_var, cast in *. now destruct (same_name x y), (type_eq_dec t u).
Qed.

(** ** Shapes *)

(** Two arrays have the same lengths, down to [depth] levels. *)
Fixpoint shaped (depth : nat) (t : type) : val t -> val t -> bool :=
  match depth, t with
  | S depth, Array t => fun a b =>
      both (equal Int (len t a) (len t b)) (every_in 0 (len t a) (fun k => shaped depth t (get t a k) (get t b k)))
  | _, _ => fun _ _ => true
  end.

Lemma shaped_rows depth t a b : shaped (S depth) (Array t) a b = true <->
  len t a = len t b /\ forall k, 0 <= k < len t a -> shaped depth t (get t a k) (get t b k) = true.
Proof. simpl. unfold every_in. now rewrite both_true, Z.eqb_eq, decide_true. Qed.

Lemma shaped_refl depth : forall t a, shaped depth t a a = true.
Proof. induction depth; intros [] ?; auto. apply shaped_rows. auto. Qed.

Lemma shaped_trans depth : forall d e t a b c, (depth <= d)%nat -> (depth <= e)%nat ->
  shaped d t a b = true -> shaped e t b c = true -> shaped depth t a c = true.
Proof.
  induction depth as [|depth IH]; intros [|d] [|e] t; try lia; auto. destruct t; auto.
  intros a b c ? ?. rewrite !shaped_rows. intros [same first] [? second]. split; [congruence|].
  intros k range. apply (IH d e _ _ (get t b k)); auto with arith. apply second. now rewrite <- same.
Qed.

Lemma shaped_less depth d t a b : (depth <= d)%nat -> shaped d t a b = true -> shaped depth t a b = true.
Proof. intros. eapply shaped_trans; eauto using shaped_refl. Qed.

Lemma shaped_set depth t a : forall i v,
  shaped depth t v (get t a i) = true -> shaped (S depth) (Array t) (set t a i v) a = true.
Proof.
  intros i v row. apply shaped_rows. split.
  - unfold len. f_equal. clear. revert i. induction a; intros i; simpl; [|destruct (i =? 0)]; simpl; auto.
  - intros k _. revert i k row. induction a as [|u a IH]; intros i k; simpl; auto using shaped_refl.
    destruct (i =? 0); simpl; destruct (k =? 0); auto using shaped_refl.
Qed.

(** ** Footprints *)

(** A write to [x] that keeps its shape to some depth. *)
Inductive touch :=
| Touch {t} (x : var t) (depth : nat).

Definition footprint := list touch.

Definition kept (W : footprint) (before after : store) : Prop :=
  forall t x, after t x = before t x \/ exists d, In (Touch x d) W /\ shaped d t (after t x) (before t x) = true.

Lemma kept_refl W s : kept W s s.
Proof. now left. Qed.

Lemma kept_trans V W a b c : kept V a b -> kept W b c -> kept (V ++ W) a c.
Proof.
  intros first second t x.
  destruct (first t x) as [<-|(d & ? & ?)], (second t x) as [->|(e & ? & ?)]; eauto 6 using in_or_app.
  right. destruct (Nat.le_ge_cases d e); [exists d|exists e];
    (split; [auto using in_or_app|eapply (shaped_trans _ e d); eauto]).
Qed.

Lemma kept_incl V W a b : incl V W -> kept V a b -> kept W a b.
Proof. intros more H t x. destruct (H t x) as [|(d & ? & ?)]; eauto. Qed.

Lemma kept_update {t} (x : var t) d v s : shaped d t v (s t x) = true -> kept [Touch x d] s (update x v s).
Proof.
  intros H. unfold kept.
  apply (update_cases x v s (fun u y w => w = s u y \/ exists e, In (Touch y e) [Touch x d] /\ shaped e u w (s u y) = true));
    simpl; eauto.
Qed.

Definition touches {t} (x : var t) (W : footprint) : bool := existsb (fun '(Touch y _) => same_var x y) W.

Definition within (V W : footprint) : bool :=
  forallb (fun '(Touch x d) => existsb (fun '(Touch y e) => same_var x y && (e <=? d)%nat) W) V.

Lemma kept_within V W a b : within V W = true -> kept V a b -> kept W a b.
Proof.
  unfold within. rewrite forallb_forall. intros covered H t x. destruct (H t x) as [|(d & found%covered & ?)]; auto.
  apply existsb_exists in found as ([u y e] & listed & [same less%Nat.leb_le]%andb_true_iff).
  revert listed. pattern u, y. revert u y same. apply same_var_ind. eauto using shaped_less.
Qed.

(** The last entry of each variable. *)
Fixpoint distinct (W : footprint) : footprint :=
  match W with
  | [] => []
  | Touch x d :: W => let rest := distinct W in if touches x rest then rest else Touch x d :: rest
  end.

Lemma distinct_lists W t (x : var t) d : In (Touch x d) W -> touches x (distinct W) = true.
Proof.
  induction W as [|w W IH]; [easy|]. intros [->|later%IH]; simpl.
  - destruct (touches x (distinct W)) eqn:listed; [assumption|]. simpl. now rewrite same_var_refl.
  - destruct w as [u y e], (touches y (distinct W)); [assumption|]. apply orb_true_iff. auto.
Qed.

(** The least depth at which [W] writes to [x], or [d] if that is less. *)
Definition least (W : footprint) {t} (x : var t) (d : nat) : nat :=
  fold_right (fun '(Touch y e) d => if same_var x y then Nat.min e d else d) d W.

(** What is still known of the variables that were written. *)
Definition shapes (W : footprint) (before after : store) : list bool :=
  flat_map (fun '(Touch x d) =>
    match least W x d with O => [] | depth => [shaped depth _ (after _ x) (before _ x)] end) (distinct W).

Lemma kept_shapes W a b : kept W a b -> all_true (shapes W a b).
Proof.
  intros H. apply Forall_flat_map, Forall_forall. intros [t x d] _.
  enough (shaped (least W x d) t (b t x) (a t x) = true) by (destruct (least W x d); auto).
  destruct (H t x) as [->|(e & listed & deep)]; [apply shaped_refl|]. revert deep. apply shaped_less. clear H.
  induction W as [|w W IH]; [easy|]. destruct listed as [->|listed%IH]; simpl.
  - rewrite same_var_refl. lia.
  - destruct w as [? y ?], (same_var x y); lia.
Qed.

(** ** New values for the variables of a footprint *)

Fixpoint renew_each (W : footprint) (new : forall t, var t -> plan (val t)) (s : store) : plan store :=
  match W with [] => Give s | Touch x _ :: W => let+ v := new _ x in renew_each W new (update x v s) end.

Definition renew (W : footprint) := renew_each (distinct W).

Lemma renew_holds W new s goal K :
  holds (renew W new s) K -> kept W s goal -> (forall t x K, holds (new t x) K -> K (goal t x)) -> K goal.
Proof.
  intros H frame reach.
  assert (same : forall t x, touches x (distinct W) = false -> s t x = goal t x).
  { intros t x absent. destruct (frame t x) as [|(d & found%distinct_lists & _)]; congruence. }
  unfold renew in H. clear frame. revert s H same. induction (distinct W) as [|[t x d] V IH]; simpl; intros s H same.
  - replace goal with s; auto. extensionality t. extensionality x. auto.
  - enter H. apply reach in H. apply (IH _ H).
    apply (update_cases x _ s (fun u y w => touches y V = false -> w = goal u y)); auto.
    intros u y other absent. apply same. rewrite absent, orb_false_r. destruct (same_var y x) eqn:one; auto.
    rewrite <- other. symmetry. pattern t, x. revert one. apply same_var_ind, same_var_refl.
Qed.

(** ** The footprints of assignments *)

Fixpoint names_footprint {t} (x : names t) : footprint :=
  match x with Name x => [Touch x 0] | Names x y => names_footprint x ++ names_footprint y | Unnamed => [] end.

Lemma kept_bind {t} (x : names t) : forall v s, kept (names_footprint x) s (bind x v s).
Proof. induction x; simpl; intros; [now apply kept_update|eapply kept_trans; eauto|apply kept_refl]. Qed.

Fixpoint target_footprint {t} (x : target t) (depth : nat) : footprint :=
  match x with
  | Whole x => [Touch x depth]
  | Element a _ => target_footprint a (S depth)
  | Targets x y => target_footprint x 0 ++ target_footprint y 0
  | Dropped => []
  end.

Lemma kept_put ghost index {t} (x : target t) : forall depth v s s',
  put ghost index x v s = Value s' ->
  (forall u, contents ghost index x s = Value u -> shaped depth t v u = true) -> kept (target_footprint x depth) s s'.
Proof.
  induction x; cbn [put contents target_footprint]; intros depth v s s' H deep.
  - injection H as <-. auto using kept_update.
  - apply given_value in H as (u & whole & H). apply given_value in H as (k & at_k & H).
    apply given_value in H as (row & found & H). rewrite whole, at_k in deep. apply (IHx _ _ _ _ H).
    rewrite whole. intros ? [= <-]. apply shaped_set, deep. cbn [given]. rewrite found.
    now apply operate_value in found as [<- _].
  - apply given_value in H as (between & first & H). eapply kept_trans; eauto.
  - injection H as <-. apply kept_refl.
Qed.

(** What a caller sees of its callee's footprint. *)
Definition global_part : footprint -> footprint := filter (fun '(Touch x _) => scope_beq (scope_of x) Global).

Lemma kept_global W caller s : kept W (mix Global caller blank) s -> kept (global_part W) caller (mix Global s caller).
Proof.
  intros H t x. specialize (H t x). unfold mix in *. destruct (scope_beq (scope_of x) Global) eqn:global; auto.
  destruct H as [|(d & ? & ?)]; auto. right. exists d. split; auto. now apply filter_In.
Qed.
