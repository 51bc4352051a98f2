(** * What the checker of case analyses is told of other operators

    To [Ground], a term that is neither Boolean structure nor linear is an
    unknown. Instances of these facts, and of congruence, relate the unknowns. *)

From Coq Require Import Lia.
From ImpExc Require Import Formulas.

Lemma same t x y : x = y -> equal t x y = true.
Proof. apply equal_true. Qed.

Lemma supposing t x y q : (x = y -> q = true) -> implies (equal t x y) q = true.
Proof. now rewrite implies_true, equal_true. Qed.

(** Proves [implies (equal s x y) (… (equal t (f x …) (f y …))) = true], and the like. *)
Ltac congruent := intros; repeat (apply supposing; intros ->); now apply same.

Lemma symmetric t x y : implies (equal t x y) (equal t y x) = true.
Proof. congruent. Qed.

Lemma transitive t x y z : implies (equal t x y) (implies (equal t y z) (equal t x z)) = true.
Proof. congruent. Qed.

Lemma ite_then t c x y : implies c (equal t (ite t c x y) x) = true.
Proof. destruct c; [now apply same|trivial]. Qed.

Lemma ite_else t c x y : either c (equal t (ite t c x y) y) = true.
Proof. destruct c; [trivial|now apply same]. Qed.

Lemma division n d : (d =? 0) = false ->
  both (equal Int n (d * quotient n d + remainder n d)) (both (0 <=? remainder n d) (remainder n d <? Z.abs d)) = true.
Proof.
  intros nonzero%Z.eqb_neq. rewrite !both_true, equal_true, Z.leb_le, Z.ltb_lt. unfold quotient, remainder. split.
  - rewrite Z.mul_assoc, Z.sgn_abs. apply Z.div_mod. lia.
  - apply Z.mod_pos_bound. lia.
Qed.

Lemma divisibility d n : equal Bool (divides d n) (equal Int (remainder n d) 0) = true.
Proof. now apply same. Qed.
