(** * The prover's lemmas of arrays *)

From Coq Require Import Classical Lia.
From ImpExc Require Import Formulas LemmasLogic.
Import Connectives.

Local Notation in_range t a i := ((0 <=? i) /\? (i <? len t a)).

(** ** Lengths *)

Lemma len_cons t v a : len t (v :: a) = len t a + 1.
Proof. unfold len. simpl length. lia. Qed.

Lemma len_not_negative t a : 0 <= len t a.
Proof. apply Nat2Z.is_nonneg. Qed.

Lemma Length t a : holds (0 <=? len t a).
Proof. apply Z.leb_le, len_not_negative. Qed.

Lemma len_set t a i v : len t (set t a i v) = len t a.
Proof. revert i. induction a as [|u a IH]; intros i; simpl; [|destruct (i =? 0)]; now rewrite ?len_cons, ?IH. Qed.

Lemma len_append t a v : len t (append t a v) = len t a + 1.
Proof. unfold len, append. rewrite app_length. simpl. lia. Qed.

Lemma len_fill t n v : len t (fill t n v) = ite Int (n <=? 0) 0 n.
Proof. unfold len, fill. rewrite repeat_length. by_cases. Qed.

Lemma len_ite t c a b : len t (ite (Array t) c a b) = ite Int c (len t a) (len t b).
Proof. now destruct c. Qed.

(** ** Elements *)

Lemma get_outside t a i : ~ 0 <= i < len t a -> get t a i = zero t.
Proof.
  revert i. induction a as [|u a IH]; intros i; [easy|]. rewrite len_cons. pose proof (len_not_negative t a).
  intros. simpl. destruct (Z.eqb_spec i 0); [|apply IH]; lia.
Qed.

Lemma Outside t a i : holds (~? in_range t a i ->? equal t (get t a i) (zero t)).
Proof. to_propositions. apply get_outside. Qed.

Lemma get_ite t c a b i : get t (ite (Array t) c a b) i = ite t c (get t a i) (get t b i).
Proof. now destruct c. Qed.

Lemma get_set t a k v i : get t (set t a k v) i = ite t (i == k /\? in_range t a k) v (get t a i).
Proof.
  revert i k. induction a as [|u a IH]; intros i k.
  - change (len t []) with 0. cbn [get set]. by_cases.
  - rewrite len_cons. pose proof (len_not_negative t a). cbn [set].
    destruct (Z.eqb_spec k 0); cbn [get]; rewrite ?IH; by_cases.
Qed.

Lemma get_append t a v i : get t (append t a v) i = ite t (i == len t a) v (get t a i).
Proof.
  unfold append. revert i. induction a as [|u a IH]; intros i; [reflexivity|].
  rewrite len_cons. pose proof (len_not_negative t a). cbn [app get]. rewrite IH. by_cases.
Qed.

Lemma get_fill t n v i : get t (fill t n v) i = ite t ((0 <=? i) /\? (i <? n)) v (zero t).
Proof.
  assert (copies : forall k i, get t (repeat v k) i = ite t ((0 <=? i) /\? (i <? Z.of_nat k)) v (zero t)).
  { induction k as [|k IH]; intros; cbn [repeat get]; rewrite ?IH; by_cases. }
  unfold fill. rewrite copies. by_cases.
Qed.

(** An element of a list that starts at index [k], by a test for each place. *)
Fixpoint select t (a : list (val t)) (k i : Z) (otherwise : val t) : val t :=
  match a with [] => otherwise | v :: a => select t a (k + 1) i (ite t (i == k) v otherwise) end.

Lemma get_listed t a i : get t a i = select t a 0 i (zero t).
Proof.
  assert (from : forall k d, select t a k i d = ite t (in_range t a (i - k)) (get t a (i - k)) d).
  { induction a as [|v a IH]; intros; cbn [select get].
    - change (len t []) with 0. by_cases.
    - rewrite IH, len_cons, Z.sub_add_distr. pose proof (len_not_negative t a). by_cases. }
  rewrite from, Z.sub_0_r. unfold ite. destruct (in_range t a i) eqn:outside; [reflexivity|].
  apply get_outside. rewrite <- Z.leb_le, <- Z.ltb_lt, <- both_true. congruence.
Qed.

(** ** Equal arrays *)

Lemma SameLength t a b : holds (equal (Array t) a b ->? len t a == len t b).
Proof. to_propositions. now intros ->. Qed.

Lemma equal_instance t a b i : holds (equal (Array t) a b ->? equal t (get t a i) (get t b i)).
Proof. to_propositions. now intros ->. Qed.

Lemma same_elements t a : forall b,
  len t a = len t b -> (forall i, 0 <= i < len t a -> get t a i = get t b i) -> a = b.
Proof.
  induction a as [|u a IH]; intros [|v b]; try easy. rewrite !len_cons.
  pose proof (len_not_negative t a). intros ? same. f_equal; [apply (same 0); lia|].
  apply IH; [lia|]. intros i ?. specialize (same (i + 1)). simpl in same.
  rewrite Z.add_simpl_r in same. destruct (Z.eqb_spec (i + 1) 0); [|apply same]; lia.
Qed.

Lemma equal_witness t a b : there_is i,
  (~? equal (Array t) a b ->?
   ~? len t a == len t b \/? (0 <=? i) /\? (i <? len t a) /\? ~? equal t (get t a i) (get t b i)).
Proof.
  apply (witness Int). to_propositions. intros differ. apply NNPP. intros none. apply differ.
  apply same_elements; [|intros i ?]; apply NNPP; intro; apply none; [exists 0|exists i]; to_propositions; tauto.
Qed.
