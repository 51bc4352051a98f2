(** * Certificates of primality

    Pocklington's criterion: let [f] divide [n - 1]. If each prime power in [f]
    has a witness, then every prime factor of [n] is 1 modulo [f]. So [n] is
    prime if [f] is past its root. *)

From Coq Require Import Bool Lia Permutation Znumtheory Zpow_facts.
From ImpExc Require Import Formulas.

(** ** Fermat's little theorem *)

Definition product := fold_right Z.mul 1.

Lemma product_permuted l l' : Permutation l l' -> product l = product l'.
Proof. induction 1; simpl; lia. Qed.

Lemma product_scaled a p l :
  product (map (fun x => (a * x) mod p) l) mod p = (a ^ Z.of_nat (length l) * product l) mod p.
Proof.
  induction l as [|x l IH]; [reflexivity|]. cbn [map product fold_right length]. fold product.
  rewrite Zmult_mod_idemp_l, <- Zmult_mod_idemp_r, IH, Zmult_mod_idemp_r, Nat2Z.inj_succ, Z.pow_succ_r by lia.
  f_equal. ring.
Qed.

Lemma same_residue p x y : 0 < p -> x mod p = y mod p -> (p | x - y).
Proof. intros ? same. apply Z.mod_divide; [lia|]. now rewrite Zminus_mod, same, Z.sub_diag. Qed.

Lemma NoDup_image {A B} (f : A -> B) l : (forall x y, In x l -> In y l -> f x = f y -> x = y) -> NoDup l -> NoDup (map f l).
Proof.
  intros injective distinct. induction distinct as [|x l new]; simpl in *; constructor; auto.
  intros (y & same & ?)%in_map_iff. apply injective in same; auto. now subst.
Qed.

(** Multiplying by [a] permutes the units. *)
Theorem fermat p a : prime p -> ~ (p | a) -> a ^ (p - 1) mod p = 1.
Proof.
  intros is_prime unit. pose proof (prime_ge_2 p is_prime).
  set (units := map Z.of_nat (seq 1 (Z.to_nat (p - 1)))).
  assert (member : forall x, In x units <-> 0 < x < p).
  { intros x. unfold units. rewrite in_map_iff. setoid_rewrite in_seq. split; [intros []|exists (Z.to_nat x)]; lia. }
  assert (small : forall x, (p | x) -> - p < x < p -> x = 0) by (intros x [k ->] ?; assert (k = 0) by nia; lia).
  assert (permutes : Permutation (map (fun x => (a * x) mod p) units) units).
  { apply NoDup_Permutation_bis; [|now rewrite map_length|].
    - apply NoDup_image; [|apply NoDup_image; [lia|apply seq_NoDup]].
      intros x y ?%member ?%member same%same_residue; [|lia]. rewrite <- Z.mul_sub_distr_l in same.
      apply prime_mult in same as [|?%small]; easy || lia.
    - intros y (x & <- & ?%member)%in_map_iff. apply member. pose proof (Z.mod_pos_bound (a * x) p).
      enough ((a * x) mod p <> 0) by lia. intros [|?%small]%Z.mod_divide%prime_mult; easy || lia. }
  assert (whole : ~ (p | product units)).
  { generalize (fun x => proj1 (member x)). clear member permutes. induction units as [|x l IH]; simpl; intros range.
    - intros ?%small; lia.
    - intros [?%small|]%prime_mult; auto; [specialize (range x)..|apply IH; auto]; lia. }
  pose proof (product_scaled a p units) as same. rewrite (product_permuted _ _ permutes) in same.
  replace (Z.of_nat (length units)) with (p - 1) in same by (unfold units; rewrite map_length, seq_length; lia).
  symmetry in same. apply same_residue in same; [|lia].
  assert (divisible : (p | (a ^ (p - 1) - 1) * product units)) by now rewrite Z.mul_sub_distr_r, Z.mul_1_l.
  apply prime_mult in divisible as [[k]|]; try easy. symmetry. apply Z.mod_unique with k; lia.
Qed.

(** ** The criterion *)

Lemma power_of_one a p e k : 1 < p -> 0 <= e -> 0 <= k -> a ^ e mod p = 1 -> a ^ (e * k) mod p = 1.
Proof. intros ? ? ? one. rewrite Z.pow_mul_r, Zpower_mod, one, Z.pow_1_l by lia. now apply Z.mod_1_l. Qed.

Lemma power_of_gcd a p e f : 1 < p -> 0 < e -> 0 < f -> a ^ e mod p = 1 -> a ^ f mod p = 1 -> a ^ Z.gcd e f mod p = 1.
Proof.
  intros ? ? ? at_e at_f. pose proof (Z.gcd_nonneg e f). destruct (Z.gcd_bezout e f _ eq_refl) as (u & v & ?).
  set (k := Z.abs u + Z.abs v). assert (0 <= u + k * f /\ 0 <= k * e - v) as [] by (unfold k; nia).
  rewrite <- (power_of_one a p e (u + k * f)) by lia.
  replace (e * (u + k * f)) with (Z.gcd e f + f * (k * e - v)) by lia.
  rewrite Z.pow_add_r, <- Zmult_mod_idemp_r, power_of_one, Z.mul_1_r by nia. reflexivity.
Qed.

(** The order of [a] modulo [p] takes in the whole power of [q] that [n] has. *)
Lemma order_divides p a n q k :
  prime p -> prime q -> 0 < n -> 0 < k -> (q ^ k | n) -> a ^ n mod p = 1 -> a ^ (n / q) mod p <> 1 -> (q ^ k | p - 1).
Proof.
  intros prime_p prime_q ? ? divides_n whole part. pose proof (prime_ge_2 p prime_p). pose proof (prime_ge_2 q prime_q).
  assert (unit : ~ (p | a)).
  { intros zero%Zdivide_mod. now rewrite Zpower_mod, zero, Z.pow_0_l in whole by lia. }
  pose proof (power_of_gcd a p n (p - 1)) as at_g. rewrite fermat in at_g by assumption.
  pose proof (Z.gcd_nonneg n (p - 1)). destruct (Z.gcd_divide_l n (p - 1)) as [c cofactor].
  transitivity (Z.gcd n (p - 1)); [|apply Z.gcd_divide_r]. set (g := Z.gcd n (p - 1)) in *.
  apply Gauss with c; [now rewrite <- cofactor|].
  apply rel_prime_sym, rel_prime_Zpower_r, rel_prime_sym, prime_rel_prime; [lia|assumption|].
  intros [d ->]. apply part. replace n with (g * d * q) by lia. rewrite Z.div_mul by lia.
  assert (0 < d * q) by nia. apply power_of_one; nia.
Qed.

Lemma small_factor n : 1 < n -> prime n \/ exists p, prime p /\ (p | n) /\ p * p <= n.
Proof.
  induction n as [n IH] using (well_founded_ind (Z.lt_wf 0)). intros. destruct (prime_dec n) as [|composite]; [now left|right].
  assert (exists d, 1 < d < n /\ (d | n) /\ d * d <= n) as (d & ? & ? & ?).
  { destruct (not_prime_divide n) as (d & ? & [e ->]); try assumption.
    destruct (Z.le_ge_cases d e); [exists d|exists e]; repeat split; auto using Z.divide_factor_l, Z.divide_factor_r; nia. }
  destruct (IH d) as [|(p & ? & ? & ?)]; try lia; [now exists d|].
  exists p. repeat apply conj; [assumption|now transitivity d|lia].
Qed.

(** A prime, its exponent and its witness. *)
Definition witnessed (n : Z) '(q, k, a) : bool :=
  (0 <? k) && ((n - 1) mod q ^ k =? 0) && (Zpow_mod a (n - 1) n =? 1) && (Z.gcd (Zpow_mod a ((n - 1) / q) n - 1) n =? 1).

Definition factored (factors : list (Z * Z * Z)) : Z := fold_right (fun '(q, k, _) => Z.lcm (q ^ k)) 1 factors.

Definition pocklington (known : list Z) (n : Z) (factors : list (Z * Z * Z)) : bool :=
  (1 <? n) && (n <? (factored factors + 1) * (factored factors + 1))
  && forallb (fun f => existsb (Z.eqb (fst (fst f))) known && witnessed n f) factors.

Lemma witnessed_sound n q k a p : 1 < n -> prime q -> prime p -> (p | n) -> witnessed n (q, k, a) = true -> (q ^ k | p - 1).
Proof.
  intros ? prime_q prime_p factor. pose proof (prime_ge_2 p prime_p). pose proof (prime_ge_2 q prime_q).
  unfold witnessed. rewrite !andb_true_iff, !Z.eqb_eq, Z.ltb_lt, !Zpow_mod_correct by lia. intros [[[? ?] whole] part].
  apply (order_divides p a (n - 1)); try (assumption || lia).
  - apply Z.mod_divide; [apply Z.pow_nonzero; lia|assumption].
  - rewrite (Zmod_div_mod p n), whole by (assumption || lia). apply Z.mod_1_l. lia.
  - rewrite (Zmod_div_mod p n), <- (Z.mod_1_l p) at 1 by (assumption || lia). intros same.
    enough (p | 1) as ?%Z.divide_1_r by lia. rewrite <- part. apply Z.gcd_greatest; [|assumption].
    apply same_residue; [lia|]. rewrite !(Z.mod_1_l p) in * by lia. assumption.
Qed.

Theorem pocklington_sound known n factors : Forall prime known -> pocklington known n factors = true -> prime n.
Proof.
  unfold pocklington. rewrite !andb_true_iff, !Z.ltb_lt, Forall_forall. intros primes [[? large] all].
  destruct (small_factor n) as [|(p & prime_p & ? & ?)]; try assumption. pose proof (prime_ge_2 p prime_p).
  assert (0 <= factored factors) by (destruct factors as [|[[]]]; [easy|apply Z.lcm_nonneg]).
  enough (factored factors | p - 1) as ?%Z.divide_pos_le; [exfalso; nia|lia|]. clear - all primes prime_p H H0.
  induction factors as [|[[q k] a] rest IH]; [apply Z.divide_1_l|].
  apply andb_prop in all as [[(? & ? & <-%Z.eqb_eq)%existsb_exists]%andb_prop].
  apply Z.lcm_least; [apply (witnessed_sound n q k a)|]; auto.
Qed.

(** Each number of a chain rests on those after it. *)
Fixpoint chain (steps : list (Z * list (Z * Z * Z))) : bool :=
  match steps with
  | [] => true
  | (n, factors) :: rest => pocklington (map fst rest) n factors && chain rest
  end.

Theorem certified_prime first rest : chain (first :: rest) = true -> prime (fst first).
Proof.
  enough (all : forall steps, chain steps = true -> Forall prime (map fst steps)) by (intros primes%all; now inversion primes).
  induction steps as [|[m fs] steps IH]; constructor; apply andb_prop in H as []; eauto using pocklington_sound.
Qed.
