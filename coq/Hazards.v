(** * Where an expression may have no value *)

From Coq Require Import Classical Lia.
From ImpExc Require Export Plans.

(** Where the facts [before] hold, so must [needed], or else code throws
    [thrown]. A hazard that throws nothing is an error. *)
Record hazard := Hazard { before : list bool; needed : bool; thrown : option exit }.

Definition after (facts : list bool) : list hazard -> list hazard :=
  map (fun h => Hazard (facts ++ before h) (needed h) (thrown h)).

Definition strikes (x : option exit) (hazards : list hazard) : Prop :=
  Exists (fun h => all_true (before h) /\ needed h = false /\ thrown h = x) hazards.

(** If there is no value, one of the hazards is to blame. *)
Definition explains {A} (hazards : list hazard) (r : result A) : Prop :=
  match r with Value _ => True | Raise x => strikes (Some x) hazards | Undefined => strikes None hazards end.

Lemma explains_after {A} facts hazards (r : result A) :
  all_true facts -> explains hazards r -> explains (after facts hazards) r.
Proof.
  intros known. destruct r; simpl; auto; intros H; apply Exists_map; revert H; apply Exists_impl; simpl; intuition.
Qed.

Lemma explains_left {A} some more (r : result A) : explains some r -> explains (some ++ more) r.
Proof. destruct r; simpl; unfold strikes; rewrite ?Exists_app; auto. Qed.

Lemma explains_right {A} some more (r : result A) : explains more r -> explains (some ++ more) r.
Proof. destruct r; simpl; unfold strikes; rewrite ?Exists_app; auto. Qed.

Definition operator_hazards (ghost : bool) {a r} (op : operator a r) (v : val a) : list hazard :=
  match guard op with Some g => [Hazard [] (fst (g v)) (if ghost then None else Some (snd (g v)))] | None => [] end.

Lemma operator_explained ghost {a r} (op : operator a r) v : explains (operator_hazards ghost op v) (operate ghost op v).
Proof.
  unfold operator_hazards, operate. rewrite guard_faults.
  destruct (guard op) as [g|]; [destruct (fst (g v)), ghost|]; simpl; auto; constructor; simpl; auto.
Qed.

(** What an application must meet for its function to have a value. *)
Definition demands := forall a r, callee a r -> val a -> list bool.

Definition suffices (D : demands) (F : valuation) : Prop :=
  forall a r f args, all_true (D a r f args) -> F a r f args <> None.

Section Expressions.
  Variables (I : interpretation) (D : demands) (ghost : bool) (old : store).

  (** Ghost code learns nothing from a value, as it had to prove that there is one. *)
  Definition learnt (facts : list bool) : list bool := if ghost then [] else facts.

  Definition following {t} (e : expr t) (s : store) (first rest : plan (list hazard)) : plan (list hazard) :=
    let+ some := first in let+ more := rest in Give (some ++ after (learnt (passed I old e s)) more).

  Definition provided (facts : list bool) (p : plan (list hazard)) : plan (list hazard) :=
    let+ found := p in Give (after facts found).

  (** Under a quantifier, the hazards are those of one arbitrary value. *)
  Fixpoint hazards {t} (e : expr t) (s : store) : plan (list hazard) :=
    match e with
    | Tuple x y => following x s (hazards x s) (hazards y s)
    | Operate op args => following args s (hazards args s) (Give (operator_hazards ghost op (value I old args s)))
    | Connect c p q => following p s (hazards p s) (provided [goes_on c (value I old p s)] (hazards q s))
    | Conditional p x y =>
        following p s (hazards p s)
          (let+ yes := provided [value I old p s] (hazards x s) in
           let+ no := provided [negation (value I old p s)] (hazards y s) in Give (yes ++ no))
    | Apply f args =>
        following args s (hazards args s) (Give (map (fun goal => Hazard [] goal None) (D _ _ f (value I old args s))))
    | Old e => hazards e (mix Bound s old)
    | Ranged q x lo hi p =>
        following lo s (hazards lo s) (following hi s (hazards hi s) (Arbitrary Int (fun i =>
          let lo := value I old lo s in
          provided ([lo <=? i; i <? value I old hi s] ++ learnt [reaches I old q x lo p s i]) (hazards p (update x i s)))))
    | Unranged _ x p =>
        Arbitrary _ (fun v =>
          let+ found := hazards p (update x v s) in Give (map (fun h => Hazard (before h) (needed h) None) found))
    | _ => Give []
    end.

  Variable F : valuation.
  Hypotheses (agreement : agrees F I) (sufficiency : suffices D F).

  Definition accounts {A} (p : plan (list hazard)) (r : result A) : Prop :=
    forall K, holds p K -> exists found, K found /\ explains found r.

  Lemma learnt_true facts : all_true facts -> all_true (learnt facts).
  Proof. unfold learnt. now destruct ghost. Qed.

  Lemma accounts_value {A} p (a : A) : accounts p (Value a).
  Proof. intros K [found H]%holds_some. now exists found. Qed.

  Lemma accounts_give {A} found (r : result A) : explains found r -> accounts (Give found) r.
  Proof. intros ? K H. eauto. Qed.

  Lemma accounts_provided {A} facts p (r : result A) : all_true facts -> accounts p r -> accounts (provided facts p) r.
  Proof. intros known first K H. enter H. apply first in H as (found & H & ?). eauto using explains_after. Qed.

  Lemma accounts_following {t A} (e : expr t) s first rest (next : val t -> result A) :
    accounts first (eval F ghost old e s) -> accounts rest (next (value I old e s)) ->
    accounts (following e s first rest) (given (eval F ghost old e s) next).
  Proof.
    intros one other K H. enter H. apply one in H as (some & H & blamed).
    destruct (eval F ghost old e s) eqn:evaluated; [|skip H; eexists; split; [exact H|now apply explains_left]..].
    apply (eval_value I old F agreement) in evaluated as [<- known]. enter H. apply other in H as (more & H & ?).
    eexists. split; [exact H|]. apply explains_right, explains_after; auto using learnt_true.
  Qed.

  Theorem hazards_account {t} (e : expr t) : forall s, accounts (hazards e s) (eval F ghost old e s).
  Proof.
    induction e; intros now; cbn [hazards eval]; auto using accounts_value; repeat (apply accounts_following; auto).
    - intros K H. apply IHe2 in H. now destruct (eval F ghost old e2 now).
    - apply accounts_give, operator_explained.
    - destruct c, (value I old e1 now); simpl; auto using accounts_value, accounts_provided.
    - intros K H. destruct (value I old e1 now); [|skip H]; enter H.
      + eapply accounts_provided in H as (yes & H & ?); auto. skip H. eauto using explains_left.
      + eapply accounts_provided in H as (no & H & ?); auto. eauto using explains_right.
    - apply accounts_give. destruct (F _ _ f _) eqn:applied; simpl; auto. apply Exists_map.
      assert (unmet : ~ all_true (D _ _ f (value I old e now))) by (intros met; now apply sufficiency in met).
      apply Exists_Forall_neg in unmet; [|intros; apply classic]. revert unmet. apply Exists_impl. simpl. now intros [].
    - edestruct (search_cases q) as [[-> _]|(i & range & -> & _ & earlier)]; [apply accounts_value|].
      intros K H. specialize (H i). revert K H. apply accounts_provided; auto. simpl in range.
      constructor; [lia|constructor; [lia|]]. apply learnt_true. repeat constructor. apply decide_true.
      intros j usually%earlier. apply is_usual_true. now apply (eval_value I old F agreement ghost e3) in usually.
    - unfold survey. destruct (decide (forall v, exists b, _)) eqn:defined; [apply accounts_value|].
      apply decide_false, not_all_ex_not in defined as [v undefined].
      intros K H. specialize (H v). enter H. apply IHe in H as (found & H & blamed). eexists. split; [exact H|].
      apply Exists_map. destruct (eval _ _ _ e _); [destruct undefined; eauto|..];
        revert blamed; apply Exists_impl; simpl; tauto.
  Qed.
End Expressions.

(** ** The stores of an assignment *)

(** A computation that has no quantifier, as formulas. *)
Record reading (A : Type) := Reading { risks : list hazard; outcome_of : A; facts_of : list bool }.
Arguments Reading {A}.
Arguments risks {A}.
Arguments outcome_of {A}.
Arguments facts_of {A}.

Definition reads {A} (R : reading A) (r : result A) : Prop :=
  explains (risks R) r /\ forall a, r = Value a -> outcome_of R = a /\ all_true (facts_of R).

Definition plainly {A} (a : A) : reading A := Reading [] a [].

Definition and_then {A B} (R : reading A) (next : A -> reading B) : reading B :=
  let N := next (outcome_of R) in
  Reading (risks R ++ after (facts_of R) (risks N)) (outcome_of N) (facts_of R ++ facts_of N).

Lemma reads_plainly {A} (a : A) : reads (plainly a) (Value a).
Proof. split; simpl; auto. intros ? [= <-]. auto. Qed.

Lemma reads_and_then {A B} R (r : result A) N (next : A -> result B) :
  reads R r -> (forall a, reads (N a) (next a)) -> reads (and_then R N) (given r next).
Proof.
  intros [blamed same] rest. destruct r as [a| |]; [|split; [now apply explains_left|discriminate]..].
  destruct (same a eq_refl) as [<- known], (rest (outcome_of R)) as [? later]. split; simpl.
  - now apply explains_right, explains_after.
  - intros b []%later. auto.
Qed.

Section Assignment.
  Variables (ghost : bool) (index : expr Int -> Z).

  Definition indexing {t} (a : list (val t)) (i : Z) : reading (val t) :=
    Reading (operator_hazards ghost Index (a, i)) (get t a i) (operable Index (a, i)).

  Fixpoint read_contents {t} (x : target t) (s : store) : reading (val t) :=
    match x with
    | Whole x => plainly (s _ x)
    | Element a i => and_then (read_contents a s) (fun v => indexing v (index i))
    | _ => plainly (zero _)
    end.

  Fixpoint read_put {t} (x : target t) : val t -> store -> reading store :=
    match x with
    | Whole x => fun v s => plainly (update x v s)
    | Element a i => fun v s =>
        and_then (read_contents a s) (fun u => and_then (indexing u (index i)) (fun _ => read_put a (set _ u (index i) v) s))
    | Targets x y => fun v s => and_then (read_put x (fst v) s) (read_put y (snd v))
    | Dropped => fun _ => plainly
    end.

  Fixpoint index_list {t} (x : target t) : list (expr Int) :=
    match x with Element a i => index_list a ++ [i] | Targets x y => index_list x ++ index_list y | _ => [] end.

  Variable evaluated : expr Int -> result Z.
  Let indexed {t} (x : target t) := Forall (fun i => evaluated i = Value (index i)) (index_list x).

  Lemma reads_indexing t a i : reads (@indexing t a i) (operate ghost Index (a, i)).
  Proof. split; [apply operator_explained|apply (operate_value ghost (@Index t) (a, i))]. Qed.

  Lemma reads_contents {t} (x : target t) s : indexed x -> reads (read_contents x s) (contents ghost evaluated x s).
  Proof.
    induction x; cbn [read_contents contents]; auto using reads_plainly.
    intros [earlier last%Forall_inv]%Forall_app. rewrite last. apply reads_and_then; auto. intros. apply reads_indexing.
  Qed.

  Lemma reads_put {t} (x : target t) : indexed x -> forall v s, reads (read_put x v s) (put ghost evaluated x v s).
  Proof.
    induction x; cbn [read_put put]; auto using reads_plainly.
    - intros [earlier last%Forall_inv]%Forall_app v s. rewrite last. cbn [given].
      apply reads_and_then; auto using reads_contents. intros. apply reads_and_then; [apply reads_indexing|intros; now apply IHx].
    - intros []%Forall_app v s. apply reads_and_then; auto.
  Qed.
End Assignment.
