(** * Connectives and quantifiers

    The steps of which a replayed proof is made. Each is applied to all of its
    arguments, so that Coq has nothing to infer. *)

From Coq Require Import Bool Classical Lia.
From ImpExc Require Import Formulas.

Module Connectives.
  Infix "==" := (equal Int) (at level 70).
  Infix "/\?" := both (at level 80, right associativity).
  Infix "\/?" := either (at level 85, right associativity).
  Infix "->?" := implies (at level 90, right associativity).
  Notation "~? p" := (negation p) (at level 75, right associativity).
  Notation holds p := (p = true).

  (** An existential, in the form in which a refutation uses it. *)
  Notation "'there_is' w , p" := ((forall w, p = true -> False) -> False) (at level 200, w name).
End Connectives.
Import Connectives.

(** Proves an equation between formulas by cases on each test that it reaches. *)
Ltac first_test t := lazymatch t with context [if ?c then _ else _] => first_test c | _ => t end.

Ltac split_test t :=
  lazymatch first_test t with
  | true => fail
  | false => fail
  | ?a =? ?b => destruct (Z.eqb_spec a b)
  | ?a <? ?b => destruct (Z.ltb_spec a b)
  | ?a <=? ?b => destruct (Z.leb_spec a b)
  | ?c => lazymatch type of c with bool => destruct c end
  end.

Ltac by_cases :=
  cbv [both either implies negation ite equal Bool.eqb val] in *;
  repeat (cbv iota; lazymatch goal with |- ?l = ?r =>
    first [constr_eq l r; reflexivity | split_test l | split_test r] end);
  lia.

(** The same, under hypotheses that formulas are true. *)
Ltac by_cases_of_facts :=
  intros; subst;
  repeat match goal with fact : _ = true |- _ => revert fact; apply implies_true end;
  by_cases.

(** A long proof of [S] has the short type [Q], which is quicker to check. *)
Lemma eventually (S : Prop) : (forall Q : Prop, (S -> Q) -> Q) -> S.
Proof. intros proof. now apply proof. Qed.

Lemma truth_of (p q : bool) : p = q -> holds p -> holds q.
Proof. congruence. Qed.

Lemma truth_from (p q : bool) : p = q -> holds q -> holds p.
Proof. congruence. Qed.

Lemma both_left p q : holds (p /\? q) -> holds p.
Proof. now destruct p. Qed.

Lemma both_right p q : holds (p /\? q) -> holds q.
Proof. now destruct p. Qed.

Lemma implies_intro p q : (holds p -> holds q) -> holds (p ->? q).
Proof. apply implies_true. Qed.

Lemma regardless p q : holds q -> holds (p ->? q).
Proof. now destruct p. Qed.

Lemma by_refutation p : (holds (~? p) -> False) -> holds p.
Proof. destruct p; intuition. Qed.

Lemma ex_falso p : holds false -> holds p.
Proof. discriminate. Qed.

Lemma equal_intro t x y : x = y -> holds (equal t x y).
Proof. apply equal_true. Qed.

Lemma equal_elim t x y : holds (equal t x y) -> x = y.
Proof. apply equal_true. Qed.

Lemma equal_self t x : holds (equal t x x).
Proof. now apply equal_true. Qed.

(** ** Quantifiers over equal formulas are equal *)

Lemma decide_same P Q : (P <-> Q) -> decide P = decide Q.
Proof. intros same. apply eq_true_iff_eq. now rewrite !decide_true. Qed.

Lemma every_same t p q : (forall v, p v = q v) -> every t p = every t q.
Proof. intros same. apply decide_same. now setoid_rewrite same. Qed.

Lemma some_same t p q : (forall v, p v = q v) -> some t p = some t q.
Proof. intros same. apply decide_same. now setoid_rewrite same. Qed.

Lemma every_in_same lo hi p lo' hi' q :
  lo = lo' -> hi = hi' -> (forall v, p v = q v) -> every_in lo hi p = every_in lo' hi' q.
Proof. intros -> -> same. apply decide_same. now setoid_rewrite same. Qed.

Lemma some_in_same lo hi p lo' hi' q :
  lo = lo' -> hi = hi' -> (forall v, p v = q v) -> some_in lo hi p = some_in lo' hi' q.
Proof. intros -> -> same. apply decide_same. now setoid_rewrite same. Qed.

(** ** Quantifiers that can be done without *)

Lemma every_constant t p : every t (fun _ => p) = p.
Proof. apply eq_true_iff_eq. unfold every. rewrite decide_true. pose (zero t). intuition. Qed.

Lemma some_constant t p : some t (fun _ => p) = p.
Proof. apply eq_true_iff_eq. unfold some. rewrite decide_true. pose (zero t). firstorder. Qed.

Lemma every_in_constant lo hi : every_in lo hi (fun _ => true) = true.
Proof. now apply decide_true. Qed.

Lemma some_in_constant lo hi : some_in lo hi (fun _ => false) = false.
Proof. apply decide_false. now intros (? & _ & ?). Qed.

Lemma every_in_empty lo hi p : (lo <? hi) = false -> every_in lo hi p = true.
Proof. rewrite Z.ltb_ge. intros. apply decide_true. lia. Qed.

Lemma some_in_empty lo hi p : (lo <? hi) = false -> some_in lo hi p = false.
Proof. rewrite Z.ltb_ge. intros. apply decide_false. intros (? & ? & _). lia. Qed.

Lemma every_in_first lo hi p : holds (lo <? hi) -> every_in lo hi p = (p lo /\? every_in (lo + 1) hi p).
Proof.
  rewrite Z.ltb_lt. intros. apply eq_true_iff_eq. unfold every_in. rewrite both_true, !decide_true. split.
  - intros all. split; intros; apply all; lia.
  - intros [first rest] i ?. destruct (Z.eq_dec lo i) as [<-|]; [assumption|apply rest; lia].
Qed.

Lemma some_in_first lo hi p : holds (lo <? hi) -> some_in lo hi p = (p lo \/? some_in (lo + 1) hi p).
Proof.
  rewrite Z.ltb_lt. intros. apply eq_true_iff_eq. unfold some_in. rewrite either_true, !decide_true. split.
  - intros (i & ? & ?). destruct (Z.eq_dec lo i) as [<-|]; [now left|right; exists i; split; [lia|assumption]].
  - intros [|(i & ? & ?)]; [exists lo|exists i]; (split; [lia|assumption]).
Qed.

(** ** Instances *)

Lemma negation_true p : holds (~? p) <-> ~ holds p.
Proof. destruct p; simpl; intuition discriminate. Qed.

Ltac to_propositions :=
  unfold every, some, every_in, some_in in *;
  repeat (rewrite ?implies_true, ?both_true, ?either_true, ?negation_true, ?decide_true, ?equal_true, ?Z.leb_le, ?Z.ltb_lt).

Lemma every_intro t p : (forall v, holds (p v)) -> holds (every t p).
Proof. apply decide_true. Qed.

Lemma every_instance t p v : holds (every t p ->? p v).
Proof. to_propositions. auto. Qed.

Lemma some_instance t p v : holds (~? some t p ->? ~? p v).
Proof. to_propositions. eauto. Qed.

Lemma every_in_instance lo hi p v : holds (every_in lo hi p /\? (lo <=? v) /\? (v <? hi) ->? p v).
Proof. to_propositions. intuition. Qed.

Lemma some_in_instance lo hi p v : holds (~? some_in lo hi p /\? (lo <=? v) /\? (v <? hi) ->? ~? p v).
Proof. to_propositions. intuition eauto. Qed.

(** A guard may give a quantifier its range. *)
Lemma every_bounded lo hi p :
  (forall v, holds ((lo <=? v) /\? (v <? hi) \/? p v)) -> every Int p = every_in lo hi p.
Proof.
  intros guard. apply decide_same. split; auto. intros within v. generalize (guard v). to_propositions. intuition.
Qed.

Lemma some_bounded lo hi p :
  (forall v, holds ((lo <=? v) /\? (v <? hi) \/? ~? p v)) -> some Int p = some_in lo hi p.
Proof.
  intros guard. apply decide_same. split; intros [v]; exists v; generalize (guard v); to_propositions; intuition.
Qed.

(** ** Witnesses *)

Lemma witness t g (p : val t -> bool) : (holds g -> exists w, holds (p w)) -> there_is w, (g ->? p w).
Proof.
  intros exists_one none. destruct g; [|now apply (none (zero t))].
  destruct exists_one as [w]; eauto.
Qed.

Lemma every_witness t p : there_is w, (~? every t p ->? ~? p w).
Proof.
  apply witness. to_propositions. intros [w]%not_all_ex_not. exists w. now to_propositions.
Qed.

Lemma some_witness t p : there_is w, (some t p ->? p w).
Proof. apply witness, decide_true. Qed.

Lemma every_in_witness lo hi p : there_is w, (~? every_in lo hi p ->? ((lo <=? w) /\? (w <? hi)) /\? ~? p w).
Proof.
  apply (witness Int). to_propositions. intros [w ?%imply_to_and]%not_all_ex_not. exists w. now to_propositions.
Qed.

Lemma some_in_witness lo hi p : there_is w, (some_in lo hi p ->? ((lo <=? w) /\? (w <? hi)) /\? p w).
Proof. apply (witness Int). to_propositions. intros [w]. exists w. now to_propositions. Qed.
