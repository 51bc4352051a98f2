(** * Trying all residues

    Congruences whose moduli divide [k] have no solution if they have none with
    each variable below [k]. Coq tries those by computation. *)

From Coq Require Import Bool Lia Znumtheory.
From ImpExc Require Import Formulas LemmasLogic LemmasArithmetic.
Import Connectives.

Inductive polynomial := Number (n : Z) | Unknown (i : nat) | Plus (p q : polynomial) | Times (p q : polynomial).

Fixpoint value (env : list Z) (p : polynomial) : Z :=
  match p with
  | Number n => n
  | Unknown i => nth i env 0
  | Plus p q => value env p + value env q
  | Times p q => value env p * value env q
  end.

(** How many variables must have a value before [p] has one. *)
Fixpoint scope (p : polynomial) : nat :=
  match p with
  | Number _ => 0
  | Unknown i => S i
  | Plus p q | Times p q => Nat.max (scope p) (scope q)
  end.

(** The remainder of a polynomial passes a test. *)
Inductive congruence := Congruence (p : polynomial) (modulus : Z) (test : Z -> bool).

Definition met (env : list Z) '(Congruence p m test) : bool := test (remainder (value env p) m).

Definition due (k : Z) (n : nat) '(Congruence p m _) : bool := (scope p =? n)%nat && (0 <? m) && divides m k.

(** Each level holds the congruences that one more variable decides. *)
Fixpoint impossible (residues : list Z) (levels : list (list congruence)) (env : list Z) : bool :=
  match levels with
  | [] => false
  | level :: deeper =>
      if forallb (met env) level then forallb (fun r => impossible residues deeper (env ++ [r])) residues else true
  end.

Definition exhausted (k : Z) (variables : nat) (all : list congruence) : bool :=
  (0 <? k) && impossible (map Z.of_nat (seq 0 (Z.to_nat k))) (map (fun n => filter (due k n) all) (seq 0 (S variables))) [].

Definition agree (m : Z) (env solution : list Z) : Prop :=
  forall i, (i < length env)%nat -> nth i env 0 mod m = nth i solution 0 mod m.

Lemma same_value m env solution p :
  agree m env solution -> (scope p <= length env)%nat -> value env p mod m = value solution p mod m.
Proof.
  intros same. induction p; simpl; intros; auto.
  - rewrite Zplus_mod, IHp1, IHp2, <- Zplus_mod by lia. reflexivity.
  - rewrite Zmult_mod, IHp1, IHp2, <- Zmult_mod by lia. reflexivity.
Qed.

Lemma still_met k env solution c :
  0 < k -> agree k env solution -> holds (due k (length env) c) -> met env c = met solution c.
Proof.
  destruct c as [p m test]. simpl. rewrite !andb_true_iff, Nat.eqb_eq, Z.ltb_lt, divides_true.
  intros ? same [[] ?]. unfold remainder. rewrite Z.abs_eq by lia.
  rewrite (Zmod_div_mod m k), (same_value k env solution), <- Zmod_div_mod by (assumption || lia). reflexivity.
Qed.

Theorem Exhaust k solution all : holds (exhausted k (length solution) all) -> Forall (fun c => holds (met solution c)) all -> False.
Proof.
  unfold exhausted. rewrite andb_true_iff, Z.ltb_lt, Forall_forall. intros [? none] solves. revert none.
  change 0%nat with (length (@nil Z)) at 2. assert (same : agree k [] solution) by easy. revert same.
  generalize (@nil Z). induction (S (length solution)) as [|n IH]; intros env same; [easy|]. simpl.
  rewrite (proj2 (forallb_forall (met env) _)).
  - rewrite forallb_forall. intros none. set (r := nth (length env) solution 0 mod k).
    apply (IH (env ++ [r])).
    + intros i. rewrite last_length. intros. destruct (Nat.eq_dec i (length env)) as [->|].
      * rewrite nth_middle. apply Zmod_mod.
      * rewrite app_nth1 by lia. apply same. lia.
    + rewrite last_length. apply none, in_map_iff. exists (Z.to_nat r).
      assert (0 <= r < k) by now apply Z.mod_pos_bound. rewrite in_seq. lia.
  - intros c []%filter_In. rewrite (still_met k env solution); auto.
Qed.

(** Coefficients count only up to the modulus. *)
Lemma reduce (test : Z -> bool) m t p z : t = p + m * z -> holds (test (remainder t m)) -> holds (test (remainder p m)).
Proof.
  intros ->. unfold remainder. replace (m * z) with (Z.sgn m * z * Z.abs m) by (rewrite <- (Z.abs_sgn m) at 3; ring).
  now rewrite Z_mod_plus_full.
Qed.

Lemma Modulo m x y : x = y -> holds (remainder (x - y) m == 0).
Proof. intros ->. now rewrite Z.sub_diag. Qed.

Lemma Indivisible m t : holds (~? divides m t) -> holds (~? remainder t m == 0).
Proof. easy. Qed.

Ltac exhaust k solution all :=
  exfalso; apply (Exhaust k solution all); [vm_compute; reflexivity|];
  repeat apply Forall_cons; try apply Forall_nil; cbv [met value nth]; assumption.
