(** * Plans

    The generator of conditions is written as a plan: it takes arbitrary
    values, gives names to terms so that none is written twice, and leaves
    conditions. *)

From ImpExc Require Export Annotations.

Inductive plan (A : Type) :=
| Give (a : A)
| Arbitrary t (next : val t -> plan A)
| Abbreviate t (v : val t) (next : val t -> plan A)
| Need (context goal : bool) (next : plan A).
Arguments Give {A}.
Arguments Arbitrary {A}.
Arguments Abbreviate {A}.
Arguments Need {A}.

Fixpoint then_ {A B} (p : plan A) (f : A -> plan B) : plan B :=
  match p with
  | Give a => f a
  | Arbitrary t next => Arbitrary t (fun v => then_ (next v) f)
  | Abbreviate t v next => Abbreviate t v (fun n => then_ (next n) f)
  | Need context goal next => Need context goal (then_ next f)
  end.
Notation "'let+' a := p 'in' f" := (then_ p (fun a => f)) (at level 200, a pattern).

(** What a certificate proves: all conditions, under all names. *)
Fixpoint conditions {A} (p : plan A) (earlier : Prop) : Prop :=
  match p with
  | Give _ => earlier
  | Arbitrary t next => forall v, conditions (next v) earlier
  | Abbreviate t v next => forall n, n = v -> conditions (next n) earlier
  | Need context goal next => conditions next (implies context goal = true /\ earlier)
  end.

(** The same in the order of the plan, with [K] true of each result. *)
Fixpoint holds {A} (p : plan A) (K : A -> Prop) : Prop :=
  match p with
  | Give a => K a
  | Arbitrary t next => forall v, holds (next v) K
  | Abbreviate t v next => holds (next v) K
  | Need context goal next => (context = true -> goal = true) /\ holds next K
  end.

Lemma conditions_hold {A} (p : plan A) : forall earlier, conditions p earlier -> earlier /\ holds p (fun _ => True).
Proof.
  induction p as [a|t next IH|t v next IH|context goal next IH]; simpl; intros earlier H; auto.
  - split; [apply (IH (zero t) _ (H _))|intros v; apply (IH v _ (H v))].
  - apply IH in H. rewrite implies_true in H. tauto.
Qed.

Lemma holds_then {A B} (p : plan A) (f : A -> plan B) K : holds (then_ p f) K -> holds p (fun a => holds (f a) K).
Proof. induction p; simpl; intuition. Qed.

(** A result of the plan, to learn its shape from. *)
Fixpoint rehearse {A} (p : plan A) : A :=
  match p with
  | Give a => a
  | Arbitrary t next => rehearse (next (zero t))
  | Abbreviate t v next => rehearse (next v)
  | Need _ _ next => rehearse next
  end.

(** A plan has a result even for a branch that the run does not take. *)
Lemma holds_some {A} (p : plan A) K : holds p K -> exists a, K a.
Proof. intros H. exists (rehearse p). induction p; simpl in *; intuition. Qed.

(** [enter] goes into the first part of a plan, and [skip] passes over it. *)
Ltac enter H := apply holds_then in H.
Ltac skip H := enter H; let H' := fresh in apply holds_some in H as [? H']; rename H' into H.

(** ** Tuples are taken apart *)

Fixpoint arbitrary (t : type) : plan (val t) :=
  match t with
  | Unit => Give tt
  | Pair a b => let+ x := arbitrary a in let+ y := arbitrary b in Give (x, y)
  | t => Arbitrary t Give
  end.

Lemma arbitrary_holds t : forall v K, holds (arbitrary t) K -> K v.
Proof.
  induction t as [| | | |a IHa b IHb]; simpl; auto; [now intros []|].
  intros [x y] K H. enter H. apply (IHa x) in H. enter H. now apply (IHb y) in H.
Qed.

(** A name for each part of [x] or of [y], as [c] chooses; or for [x] alone. *)
Fixpoint named (t : type) (c : option bool) : val t -> val t -> plan (val t) :=
  match t with
  | Unit => fun _ _ => Give tt
  | Pair a b => fun x y => let+ u := named a c (fst x) (fst y) in let+ v := named b c (snd x) (snd y) in Give (u, v)
  | t => fun x y => Abbreviate t (match c with Some c => ite t c x y | None => x end) Give
  end.

Lemma named_holds t c : forall x y K, holds (named t c x y) K -> K (match c with Some false => y | _ => x end).
Proof.
  induction t as [| | | |a IHa b IHb]; simpl; try now destruct c as [[]|].
  - intros [] []. now destruct c as [[]|].
  - intros [] [] K H. enter H. apply IHa in H. enter H. apply IHb in H. now destruct c as [[]|].
Qed.

(** ** Contexts *)

(** The facts that are known, oldest first. A long list is given a name. *)
Definition extend (known more : list bool) : plan (list bool) :=
  let facts := known ++ more in
  if (length facts <=? 4)%nat then Give facts else Abbreviate Bool (all facts) (fun n => Give [n]).

Lemma extend_holds known more K :
  holds (extend known more) K -> all_true known -> all_true more -> exists facts, all_true facts /\ K facts.
Proof.
  unfold extend. destruct (_ <=? _)%nat; simpl; intros H ? ?; eexists; (split; [|exact H]); auto.
  constructor; auto. apply all_spec. auto.
Qed.

Fixpoint name_each (facts : list bool) : plan (list bool) :=
  match facts with
  | [] => Give []
  | p :: rest => Abbreviate Bool p (fun n => let+ rest := name_each rest in Give (n :: rest))
  end.

Lemma name_each_holds facts : forall K, holds (name_each facts) K -> K facts.
Proof. induction facts as [|p rest IH]; simpl; auto. intros K H. enter H. now apply IH in H. Qed.
