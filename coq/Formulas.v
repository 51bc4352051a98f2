(** * The vocabulary of conditions

    A condition is a Boolean term over [Z], lists and the names below. They are
    kept apart from [andb] and the like, so that Coq can compute the conditions
    of a program and leave each formula as it stands. *)

From ImpExc Require Export Values.

Definition both (p q : bool) : bool := if p then q else false.
Definition either (p q : bool) : bool := if p then true else q.
Definition implies (p q : bool) : bool := if p then q else true.
Definition negation (p : bool) : bool := if p then false else true.
Definition ite (t : type) (c : bool) (x y : val t) : val t := if c then x else y.

Definition every (t : type) (p : val t -> bool) : bool := decide (forall v, p v = true).
Definition some (t : type) (p : val t -> bool) : bool := decide (exists v, p v = true).
Definition every_in (lo hi : Z) (p : Z -> bool) : bool := decide (forall i, lo <= i < hi -> p i = true).
Definition some_in (lo hi : Z) (p : Z -> bool) : bool := decide (exists i, lo <= i < hi /\ p i = true).

(** The first part of a measure that changes gets smaller, and was not negative. *)
Fixpoint decreasing (before after : list Z) : bool :=
  match before, after with
  | b :: before, a :: after =>
      either (both (a <? b) (0 <=? b)) (both (equal Int a b) (decreasing before after))
  | _, _ => false
  end.

(** ** Their meanings *)

From Coq Require Import Bool ClassicalEpsilon Lia Wellfounded.

Lemma decide_true P : decide P = true <-> P.
Proof. unfold decide. destruct (excluded_middle_informative P); intuition discriminate. Qed.

Lemma decide_false P : decide P = false <-> ~ P.
Proof. unfold decide. destruct (excluded_middle_informative P); intuition discriminate. Qed.

Lemma both_true p q : both p q = true <-> p = true /\ q = true.
Proof. apply andb_true_iff. Qed.

Lemma either_true p q : either p q = true <-> p = true \/ q = true.
Proof. apply orb_true_iff. Qed.

Lemma implies_true p q : implies p q = true <-> (p = true -> q = true).
Proof. destruct p; simpl; intuition discriminate. Qed.

Lemma equal_true t : forall x y, equal t x y = true <-> x = y.
Proof.
  induction t as [| |t IH| |a IHa b IHb]; simpl.
  - apply Z.eqb_eq.
  - apply eqb_true_iff.
  - induction x as [|u x IHx]; destruct y as [|v y]; simpl; try now split.
    rewrite andb_true_iff, IH, IHx. intuition congruence.
  - now intros [] [].
  - intros [] []. simpl. rewrite andb_true_iff, IHa, IHb. intuition congruence.
Qed.

(** Measures of a bounded length cannot decrease for ever. *)
Lemma decreasing_ends n :
  well_founded (fun after before => (length before <= n)%nat /\ decreasing before after = true).
Proof.
  set (R n after before := (length before <= n)%nat /\ decreasing before after = true).
  change (well_founded (R n)).
  assert (empty : forall n, Acc (R n) []) by (constructor; now intros ? []).
  induction n as [|n IHn]; intros [|b rest]; auto.
  { constructor. intros ? [long _]. inversion long. }
  revert rest. induction b as [b IHb] using (well_founded_ind (well_founded_ltof _ (fun b => Z.to_nat (b + 1)))).
  intros rest. induction (IHn rest) as [rest _ IHrest].
  constructor. intros [|a after] [short smaller]; auto. simpl in short, smaller.
  rewrite either_true, !both_true, Z.ltb_lt, Z.leb_le, Z.eqb_eq in smaller.
  destruct smaller as [lower|[-> smaller]].
  - apply IHb. unfold ltof. lia.
  - apply IHrest. split; [lia|assumption].
Qed.

Lemma measure_induction {A} (n : nat) (measure : A -> list Z) (P : A -> Prop) :
  (forall x, length (measure x) <= n)%nat ->
  (forall x, (forall y, decreasing (measure x) (measure y) = true -> P y) -> P x) ->
  forall x, P x.
Proof.
  intros short step x.
  induction x using (well_founded_ind (wf_inverse_image _ _ _ measure (decreasing_ends n))). auto.
Qed.
