(** * Clauses and unit propagation

    The propositional half of the checker in [Ground]. *)

From Coq Require Import Bool List PArith.
Import ListNotations.

(** ** Tables *)

Inductive table A := Empty | Fork (even : table A) (first : option A) (odd : table A).
Arguments Empty {A}.
Arguments Fork {A}.

Fixpoint find {A} (t : table A) (i : positive) : option A :=
  match t, i with
  | Empty, _ => None
  | Fork _ v _, xH => v
  | Fork l _ _, xO i => find l i
  | Fork _ _ r, xI i => find r i
  end.

Fixpoint put {A} (i : positive) (v : A) (t : table A) : table A :=
  match i, t with
  | xH, Empty => Fork Empty (Some v) Empty
  | xO i, Empty => Fork (put i v Empty) None Empty
  | xI i, Empty => Fork Empty None (put i v Empty)
  | xH, Fork l _ r => Fork l (Some v) r
  | xO i, Fork l u r => Fork (put i v l) u r
  | xI i, Fork l u r => Fork l u (put i v r)
  end.

Lemma find_put {A} i (v : A) : forall t j, find (put i v t) j = if Pos.eqb j i then Some v else find t j.
Proof. induction i; intros [] []; simpl; now rewrite ?IHi. Qed.

(** Each entry of a table has a property. *)
Definition entries {A} (P : positive -> A -> Prop) (t : table A) := forall i v, find t i = Some v -> P i v.

Lemma entries_empty {A} P : @entries A P Empty.
Proof. discriminate. Qed.

Lemma entries_put {A} (P : positive -> A -> Prop) i v t : P i v -> entries P t -> entries P (put i v t).
Proof. intros new old j u. rewrite find_put. destruct (Pos.eqb_spec j i); [congruence|apply old]. Qed.

(** ** Clauses *)

Inductive literal := Yes (i : positive) | No (i : positive).

Definition opposite l := match l with Yes i => No i | No i => Yes i end.

Definition identical l m := match l, m with Yes i, Yes j | No i, No j => Pos.eqb i j | _, _ => false end.

Definition clause := list literal.

(** What is known so far of the atoms. *)
Definition assignment := table bool.

Definition assume (l : literal) (a : assignment) : assignment :=
  match l with Yes i => put i true a | No i => put i false a end.

Definition deny (c : clause) (a : assignment) : assignment := fold_right (fun l => assume (opposite l)) a c.

Definition excluded (a : assignment) (l : literal) : bool :=
  match l with
  | Yes i => match find a i with Some false => true | _ => false end
  | No i => match find a i with Some true => true | _ => false end
  end.

(** A clause with one literal left makes it known, and one with none is a conflict. *)
Fixpoint propagate (clauses : list clause) (a : assignment) : option assignment :=
  match clauses with
  | [] => Some a
  | c :: rest =>
      match filter (fun l => negb (excluded a l)) c with
      | [] => None
      | l :: others => propagate rest (if forallb (identical l) others then assume l a else a)
      end
  end.

Section Meaning.
  Variable truth : positive -> bool.

  Definition holds l := match l with Yes i => truth i | No i => negb (truth i) end.
  Definition satisfied (c : clause) := existsb holds c.
  Definition correct : assignment -> Prop := entries (fun i b => truth i = b).

  Lemma holds_opposite l : holds (opposite l) = negb (holds l).
  Proof. destruct l; simpl; now rewrite ?negb_involutive. Qed.

  Lemma assume_correct l a : holds l = true -> correct a -> correct (assume l a).
  Proof. destruct l; simpl; rewrite ?negb_true_iff; intro; now apply entries_put. Qed.

  Lemma deny_correct c a : satisfied c = false -> correct a -> correct (deny c a).
  Proof.
    induction c as [|l c IH]; simpl; trivial. intros [first rest]%orb_false_iff known.
    apply assume_correct; auto. now rewrite holds_opposite, first.
  Qed.

  Lemma excluded_correct a l : correct a -> excluded a l = true -> holds l = false.
  Proof.
    intro known. destruct l as [i|i]; simpl; destruct (find a i) as [[]|] eqn:found; try easy.
    all: now rewrite (known _ _ found).
  Qed.

  Lemma remaining_satisfied a c : correct a -> satisfied (filter (fun l => negb (excluded a l)) c) = satisfied c.
  Proof.
    intro known. induction c as [|l c IH]; simpl; trivial.
    destruct (excluded a l) eqn:out; simpl; rewrite IH; trivial. now rewrite (excluded_correct a l).
  Qed.

  Lemma repeated_satisfied l c : forallb (identical l) c = true -> satisfied (l :: c) = true -> holds l = true.
  Proof.
    intros repeated (m & [<-|member] & ?)%existsb_exists; trivial.
    rewrite forallb_forall in repeated. apply repeated in member.
    destruct l, m; try discriminate; apply Pos.eqb_eq in member; now subst.
  Qed.

  Lemma propagate_correct clauses : forallb satisfied clauses = true ->
    forall a, correct a -> exists b, propagate clauses a = Some b /\ correct b.
  Proof.
    induction clauses as [|c rest IH]; simpl; [eauto|]. intros [first others]%andb_true_iff a known.
    rewrite <- (remaining_satisfied a c known) in first.
    destruct (filter _ c) as [|l more]; [discriminate|].
    destruct (forallb (identical l) more) eqn:repeated; eauto using assume_correct, repeated_satisfied.
  Qed.
End Meaning.
