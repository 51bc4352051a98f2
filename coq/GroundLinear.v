(** * Linear forms

    The arithmetical half of the checker in [Ground]. *)

From Coq Require Import List ZArith Lia.
Import ListNotations.
Local Open Scope Z_scope.

(** Unknowns with their coefficients, the latest unknown first. *)
Definition monomials := list (positive * Z).
Record form := Form { linear : monomials; constant : Z }.

Fixpoint merge (p : monomials) : monomials -> monomials :=
  fix into q :=
    match p, q with
    | [], _ => q
    | _, [] => p
    | (i, a) :: p', (j, b) :: q' =>
        match (i ?= j)%positive with
        | Gt => (i, a) :: merge p' q
        | Lt => (j, b) :: into q'
        | Eq => if a + b =? 0 then merge p' q' else (i, a + b) :: merge p' q'
        end
    end.

Definition each (change : Z -> Z) : monomials -> monomials := map (fun m => (fst m, change (snd m))).

Definition unknown i := Form [(i, 1)] 0.
Definition plus f g := Form (merge (linear f) (linear g)) (constant f + constant g).
Definition scale k f := if k =? 0 then Form [] 0 else Form (each (Z.mul k) (linear f)) (k * constant f).
Definition minus f g := plus f (scale (-1) g).

(** Over the integers, [0 < f] is [0 <= less_one f]. *)
Definition less_one f := Form (linear f) (constant f - 1).

(** [0 <= f] is divided by the common factor of its coefficients, and rounded. *)
Definition content (p : monomials) : Z := fold_right (fun m => Z.gcd (snd m)) 0 p.
Definition tighten f :=
  let d := content (linear f) in
  if 1 <? d then Form (each (fun a => a / d) (linear f)) (constant f / d) else f.

Definition negative f : bool := match linear f with [] => constant f <? 0 | _ => false end.

Section Meaning.
  Variable number : positive -> Z.

  Fixpoint total (p : monomials) : Z := match p with [] => 0 | (i, a) :: p => a * number i + total p end.
  Definition value f := total (linear f) + constant f.

  Lemma total_merge p : forall q, total (merge p q) = total p + total q.
  Proof.
    induction p as [|[i a] p IHp]; [now intros []|]. induction q as [|[j b] q IHq]; [simpl; lia|].
    cbn [merge] in *. destruct (Pos.compare_spec i j) as [->| |].
    - destruct (Z.eqb_spec (a + b) 0); cbn [total]; rewrite IHp; nia.
    - cbn [total] in *. lia.
    - cbn [total]. rewrite IHp. cbn [total]. lia.
  Qed.

  Lemma value_unknown i : value (unknown i) = number i.
  Proof. unfold value. cbn [unknown linear constant total]. lia. Qed.

  Lemma value_plus f g : value (plus f g) = value f + value g.
  Proof. unfold value. simpl. rewrite total_merge. lia. Qed.

  Lemma value_scale k f : value (scale k f) = k * value f.
  Proof.
    unfold value, scale. destruct (Z.eqb_spec k 0) as [->|_]; trivial. simpl.
    induction (linear f) as [|[i a] p IH]; simpl; lia.
  Qed.

  Lemma value_minus f g : value (minus f g) = value f - value g.
  Proof. unfold minus. rewrite value_plus, value_scale. lia. Qed.

  Lemma value_less_one f : value (less_one f) = value f - 1.
  Proof. unfold value. simpl. lia. Qed.

  Lemma total_divided d p : d <> 0 -> (d | content p) -> total p = d * total (each (fun a => a / d) p).
  Proof.
    intro nonzero. induction p as [|[i a] p IH]; simpl; [lia|]. intros [[k ->] rest]%Z.gcd_divide_iff.
    rewrite Z.div_mul, (IH rest) by assumption. lia.
  Qed.

  Lemma tighten_correct f : 0 <= value f -> 0 <= value (tighten f).
  Proof.
    unfold tighten, value. set (d := content (linear f)). destruct (Z.ltb_spec 1 d); trivial. simpl.
    rewrite (total_divided d (linear f)), <- Z.div_add_l by (reflexivity || lia). intro. apply Z.div_pos; lia.
  Qed.

  Lemma negative_correct f : negative f = true -> value f < 0.
  Proof. unfold negative, value. destruct (linear f); [apply Z.ltb_lt|discriminate]. Qed.
End Meaning.

Global Hint Rewrite value_unknown value_plus value_scale value_minus value_less_one : forms.
