(** * The prover's lemmas of arithmetic

    A lemma that bears the name of one of the prover's is that one, as the
    prover writes it for variables. *)

From Coq Require Import Bool ClassicalEpsilon Lia Znumtheory.
From ImpExc Require Import Formulas LemmasLogic.
Import Connectives.

Local Notation size x := (ite Int (x <? 0) (- x) x%Z).

(** ** Division *)

Lemma remainder_by_zero a : remainder a 0 = a.
Proof. apply Zmod_0_r. Qed.

Lemma division a m : a = m * quotient a m + remainder a m.
Proof.
  unfold quotient, remainder. rewrite Z.mul_assoc, Z.sgn_abs. apply Z_div_mod_eq_full.
Qed.

Lemma remainder_bound a m : m <> 0 -> 0 <= remainder a m < Z.abs m.
Proof. intros. apply Z.mod_pos_bound. lia. Qed.

Lemma divides_true d n : holds (divides d n) <-> (d | n).
Proof.
  unfold divides. rewrite Z.eqb_eq. destruct (Z.eq_dec d 0) as [->|].
  - rewrite remainder_by_zero. split; [intros ->; reflexivity|apply Z.divide_0_l].
  - unfold remainder. rewrite Z.mod_divide by lia. apply Z.divide_abs_l.
Qed.

Lemma RemainderRange a m : holds (
  ite Bool (m == 0) (remainder a m == a) ((0 <=? remainder a m) /\? (remainder a m <? size m))
  /\? equal Bool (divides m a) (remainder a m == 0)).
Proof.
  pose proof (remainder_bound a m). assert (m = 0 -> remainder a m = a) by (intros ->; apply remainder_by_zero).
  unfold divides. by_cases.
Qed.

Lemma RemainderNearZero a m : holds (
  ((- size m <=? a) /\? (a <? 0) ->? remainder a m == a + size m)
  /\? ((0 <=? a) /\? (a <? size m) ->? remainder a m == a)
  /\? ((size m <=? a) /\? (a <? size m + size m) ->? remainder a m == a - size m)
  /\? ((size m <=? a) ->? (remainder a m <=? a - size m))).
Proof.
  replace (size m) with (Z.abs m) by by_cases. unfold remainder.
  pose proof (Z.abs_nonneg m). generalize dependent (Z.abs m). intros n ?. to_propositions.
  repeat split; intros.
  - symmetry. apply Z.mod_unique with (-1); lia.
  - now apply Z.mod_small.
  - symmetry. apply Z.mod_unique with 1; lia.
  - destruct (Z.eq_dec n 0) as [->|]; [rewrite Zmod_0_r; lia|].
    rewrite <- (Z.mod_add a (-1)) by lia. etransitivity; [apply Z.mod_le|]; lia.
Qed.

Lemma Quotient a m : holds (
  a == m * quotient a m + remainder a m
  /\? (m == 0 ->? quotient a m == 0)
  /\? ((0 <? m) ->? ite Bool (0 <=? a) ((0 <=? quotient a m) /\? (quotient a m <=? a))
                                       ((a <=? quotient a m) /\? (quotient a m <? 0)))
  /\? ((0 <? m) ->? equal Bool (a <? m) (quotient a m <=? 0))
  /\? ((0 <? m) ->? equal Bool (a <? m + m) (quotient a m <=? 1))).
Proof.
  pose proof (division a m) as whole. pose proof (remainder_bound a m). to_propositions.
  split; [assumption|]. split; [now intros ->|]. set (q := quotient a m) in *.
  repeat split; intros.
  - assert (0 <= a -> 0 <= q <= a) by nia. assert (a < 0 -> a <= q < 0) by nia. by_cases.
  - assert (a < m <-> q <= 0) by nia. by_cases.
  - assert (a < m + m <-> q <= 1) by nia. by_cases.
Qed.

Lemma NestedQuotient a m n : holds ((0 <? m) ->? quotient (quotient a m) n == quotient a (m * n)).
Proof.
  to_propositions. intros. unfold quotient.
  rewrite Z.sgn_mul, Z.abs_mul, (Z.sgn_pos m), (Z.abs_eq m), !Z.mul_1_l, Zdiv_Zdiv by lia. reflexivity.
Qed.

(** ** Divisors *)

Lemma divisor_size d n : (d | n) -> n = 0 \/ 0 < Z.abs d <= Z.abs n.
Proof.
  intros [k ->]. rewrite Z.abs_mul. destruct (Z.eq_dec (k * d) 0) as [|[]%Z.neq_mul_0]; [now left|right].
  assert (0 < Z.abs k /\ 0 < Z.abs d) by lia. nia.
Qed.

Local Notation no_larger d n :=
  (n%Z == 0 \/? ~? d%Z == 0 /\? ((d <=? n) /\? (- n <=? d) \/? (d <=? - n) /\? (n <=? d))).

Lemma DivisorBound d n : holds (divides d n ->? no_larger d n).
Proof. apply implies_intro. intros ?%divides_true%divisor_size. by_cases. Qed.

Lemma PlainMultiples d n : holds (n == 0 \/? n == d \/? n == - d \/? d == 1 \/? d == -1 ->? divides d n).
Proof.
  to_propositions. rewrite divides_true.
  intros [|[|[|[|]]]]; [exists 0|exists 1|exists (-1)|exists n|exists (- n)]; nia.
Qed.

Lemma Cancel k d n : holds (~? k == 0 /\? divides (k * d) (k * n) ->? divides d n /\? no_larger d n).
Proof.
  rewrite implies_true, !both_true, negation_true, equal_true. intros [? scaled%divides_true].
  apply Z.mul_divide_cancel_l, divides_true in scaled; [|assumption].
  split; [assumption|]. revert scaled. apply implies_true, DivisorBound.
Qed.

Local Notation gcd_within g x other := (ite Bool (x%Z == 0) (g%Z == size other) ((1 <=? g) /\? (g <=? size x))).

Lemma GcdRange a b : holds (gcd_within (Z.gcd a b) a b /\? gcd_within (Z.gcd a b) b a).
Proof.
  assert (half : forall a b, holds (gcd_within (Z.gcd a b) a b)).
  { clear. intros. pose proof (divisor_size _ _ (Z.gcd_divide_l a b)). pose proof (Z.gcd_nonneg a b).
    assert (a = 0 -> Z.gcd a b = Z.abs b) by now intros ->. by_cases. }
  apply both_true. split; [|rewrite Z.gcd_comm]; apply half.
Qed.

Lemma GcdDivides a m : holds (
  divides (Z.gcd a m) a /\? divides (Z.gcd a m) m /\? equal Bool (Z.gcd a m == size m) (divides m a)).
Proof.
  replace (size m) with (Z.abs m) by by_cases. to_propositions. rewrite !divides_true.
  repeat split; [apply Z.gcd_divide_l|apply Z.gcd_divide_r|]. apply eq_true_iff_eq.
  now rewrite equal_true, divides_true, Z.gcd_comm, <- Z.gcd_abs_l, <- Z.divide_gcd_iff, Z.divide_abs_l by lia.
Qed.

Lemma CommonMultiple a b l n :
  Z.lcm a b = l -> holds (equal Bool (divides a n /\? divides b n) (divides l n)).
Proof.
  intros <-. apply equal_true, eq_true_iff_eq. now rewrite both_true, !divides_true, Z.lcm_divide_iff.
Qed.

Lemma Prime a p : prime p -> holds (divides p a \/? Z.gcd a p == 1).
Proof.
  intros. to_propositions. rewrite divides_true, Zgcd_1_rel_prime.
  destruct (Zdivide_dec p a); auto using rel_prime_sym, prime_rel_prime.
Qed.

(** ** Equations for the algebra *)

Definition bezout a b : { u | Z.gcd a b = fst u * a + snd u * b }.
Proof.
  apply constructive_indefinite_description.
  destruct (Z.gcd_bezout a b _ eq_refl) as (u & v & ?). now exists (u, v).
Qed.

Definition bezout1 a b := fst (proj1_sig (bezout a b)).
Definition bezout2 a b := snd (proj1_sig (bezout a b)).

Lemma Bezout a b : Z.gcd a b = bezout1 a b * a + bezout2 a b * b.
Proof. exact (proj2_sig (bezout a b)). Qed.

Lemma Division a m : remainder a m = a - m * quotient a m.
Proof. pose proof (division a m). lia. Qed.

Lemma Multiple d n : holds (divides d n) -> n = d * quotient n d.
Proof. intros ?%Z.eqb_eq. pose proof (division n d). lia. Qed.

Lemma gcd_divides_left a b : a = Z.gcd a b * quotient a (Z.gcd a b).
Proof. apply Multiple, divides_true, Z.gcd_divide_l. Qed.

Lemma gcd_divides_right a b : b = Z.gcd a b * quotient b (Z.gcd a b).
Proof. apply Multiple, divides_true, Z.gcd_divide_r. Qed.

Lemma Solvable a b m : there_is x, (divides (Z.gcd a m) b ->? divides m (a * x + b)).
Proof.
  apply (witness Int). intros [k ->]%divides_true. exists (- k * bezout1 a m).
  apply divides_true. exists (k * bezout2 a m). rewrite Bezout. ring.
Qed.

(** ** Identities of polynomials *)

Lemma add_equation c x y rest : x = y -> rest = 0 -> c * (x - y) + rest = 0.
Proof. intros -> ->. ring. Qed.

(** Only a zero modulus allows a scale other than 1. *)
Lemma Check scale target q m sum :
  holds (scale == 1 \/? ~? scale == 0 /\? m == 0) ->
  scale * target = q * m + sum -> sum = 0 -> holds (divides m target).
Proof. to_propositions. intros. apply divides_true. exists q. nia. Qed.

Lemma Square x : holds ((x <=? x * x) /\? (- x <=? x * x)).
Proof. to_propositions. nia. Qed.

Lemma Product p q r : p * q = r -> holds ((0 <=? p) /\? (0 <=? q) ->? (0 <=? r)).
Proof. to_propositions. nia. Qed.

Lemma ZeroProduct p q r : p * q = r -> holds (p == 0 ->? r == 0).
Proof. to_propositions. nia. Qed.

(** ** What the constructors of formulas simplify *)

Lemma quotient_of_zero m : quotient 0 m = 0.
Proof. apply Z.mul_0_r. Qed.

Lemma quotient_by_one a : quotient a 1 = a.
Proof. unfold quotient. now rewrite Z.div_1_r, Z.mul_1_l. Qed.

Lemma remainder_by_one a : remainder a 1 = 0.
Proof. apply Z.mod_1_r. Qed.

Lemma one_divides n : divides 1 n = true.
Proof. apply divides_true, Z.divide_1_l. Qed.

Lemma divides_self n : divides n n = true.
Proof. now apply divides_true. Qed.

Lemma zero_divides n : divides 0 n = (n == 0).
Proof. unfold divides. now rewrite remainder_by_zero. Qed.

Ltac simplification :=
  intros; subst;
  first [ reflexivity
        | lazymatch goal with
          | |- equal _ ?x ?x = _ => apply equal_self
          | |- quotient _ _ = _ => first [apply quotient_of_zero | apply quotient_by_one]
          | |- remainder _ _ = _ => first [apply remainder_by_zero | apply remainder_by_one]
          | |- divides _ _ = _ => first [apply one_divides | apply divides_self | apply zero_divides]
          end
        | by_cases ].
