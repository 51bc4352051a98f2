(** * Expressions as formulas

    In a condition an expression stands as its [value], which is total. This
    file shows that [eval] gives that value whenever it gives any. *)

From Coq Require Import Bool Lia.
From ImpExc Require Export Semantics Formulas.

(** ** Lists of facts *)

Notation all_true := (Forall (fun b : bool => b = true)).

Fixpoint all (facts : list bool) : bool :=
  match facts with [] => true | [p] => p | p :: rest => both p (all rest) end.

Lemma all_spec facts : all facts = true <-> all_true facts.
Proof.
  induction facts as [|p rest IH]; [now split|]. rewrite Forall_cons_iff, <- IH.
  destruct rest; [simpl; tauto|apply both_true].
Qed.

Lemma all_app a b : all_true a -> all_true b -> all_true (a ++ b).
Proof. rewrite Forall_app. tauto. Qed.
Global Hint Resolve all_app : core.

(** Facts that hold provided that [c] does. *)
Definition under (c : bool) (facts : list bool) : list bool :=
  match facts with [] => [] | _ => [implies c (all facts)] end.

Lemma under_true c facts : (c = true -> all_true facts) -> all_true (under c facts).
Proof. destruct facts; constructor; auto. now rewrite implies_true, all_spec. Qed.

(** ** Operators *)

Fixpoint squaring (x : Z) (n : positive) : Z :=
  match n with
  | xH => x
  | xO n => let root := squaring x n in root * root
  | xI n => let root := squaring x n in root * root * x
  end.

(** [compute], in the few operators that the prover knows. *)
Definition formula {a r} (op : operator a r) : val a -> val r :=
  match op with
  | Abs => fun x => ite Int (x <? 0) (- x) x
  | Power n => fun x => match n with N0 => 1 | Npos n => squaring x n end
  | Min => fun '(x, y) => ite Int (x <=? y) x y
  | Max => fun '(x, y) => ite Int (x <=? y) y x
  | Not => negation
  | op => compute op
  end.

Lemma squaring_power x n : squaring x n = x ^ Zpos n.
Proof.
  induction n as [n IH|n IH|]; cbn [squaring]; rewrite ?IH.
  - rewrite Pos2Z.inj_xI, Z.pow_add_r, Z.pow_twice_r, Z.pow_1_r; lia.
  - now rewrite Pos2Z.inj_xO, Z.pow_twice_r.
  - now rewrite Z.pow_1_r.
Qed.

Lemma formula_computes {a r} (op : operator a r) v : formula op v = compute op v.
Proof.
  destruct op; try reflexivity; simpl in *; unfold ite.
  - destruct (Z.ltb_spec v 0); lia.
  - destruct n; [reflexivity|apply squaring_power].
  - destruct v as [x y]. destruct (Z.leb_spec x y); lia.
  - destruct v as [x y]. destruct (Z.leb_spec x y); lia.
Qed.

(** Where a partial operator has a value, and what it throws elsewhere. *)
Definition guard {a r} (op : operator a r) : option (val a -> bool * exit) :=
  match op with
  | Divide | Modulo => Some (fun '(_, y) => (negation (equal Int y 0), Exit DivByZero tt))
  | Index => Some (fun '(a, i) => (both (0 <=? i) (i <? len _ a), Exit IndexOutOfRange i))
  | Fill => Some (fun '(n, _) => (0 <=? n, Exit IndexOutOfRange n))
  | _ => None
  end.

Lemma guard_faults {a r} (op : operator a r) v :
  fault op v = match guard op with Some g => if fst (g v) then None else Some (snd (g v)) | None => None end.
Proof. destruct op; try reflexivity; destruct v as [x y]; simpl; try reflexivity; now destruct (y =? 0). Qed.

Definition operable {a r} (op : operator a r) (v : val a) : list bool :=
  match guard op with Some g => [fst (g v)] | None => [] end.

Lemma operate_value ghost {a r} (op : operator a r) v w :
  operate ghost op v = Value w -> formula op v = w /\ all_true (operable op v).
Proof.
  unfold operate, operable. rewrite guard_faults, formula_computes.
  destruct (guard op) as [g|]; [destruct (fst (g v)), ghost|]; intros [=]; auto.
Qed.

(** ** Values *)

(** A value for each function, everywhere. *)
Definition interpretation := forall a r, callee a r -> val a -> val r.

Definition agrees (F : valuation) (I : interpretation) : Prop :=
  forall a r f args v, F a r f args = Some v -> I a r f args = v.

Definition goes_on (c : connective) (left : bool) : bool := match c with Or => negation left | _ => left end.
Definition is_usual (q : quantifier) (b : bool) : bool := match q with All => b | Any => negation b end.

Lemma is_usual_true q b : is_usual q b = true <-> b = usual q.
Proof. now destruct q, b. Qed.

Section Values.
  Variables (I : interpretation) (old : store).

  Fixpoint value {t} (e : expr t) (s : store) : val t :=
    match e with
    | Number n => n
    | Truth b => b
    | Text _ => tt
    | Lookup x => s _ x
    | Tuple x y => (value x s, value y s)
    | Operate op args => formula op (value args s)
    | Connect c p q => match c with And => both | Or => either | Implies => implies end (value p s) (value q s)
    | Conditional p x y => ite _ (value p s) (value x s) (value y s)
    | Apply f args => I _ _ f (value args s)
    | Old e => value e (mix Bound s old)
    | Ranged q x lo hi p =>
        match q with All => every_in | Any => some_in end (value lo s) (value hi s) (fun i => value p (update x i s))
    | Unranged q x p => match q with All => every | Any => some end _ (fun v => value p (update x v s))
    end.

  (** No value of [x] before [i] settles the quantifier. *)
  Definition reaches q (x : var Int) lo (p : expr Bool) s i : bool :=
    every_in lo i (fun j => is_usual q (value p (update x j s))).

  Fixpoint may_throw {t} (e : expr t) : bool :=
    match e with
    | Tuple x y | Connect _ x y => may_throw x || may_throw y
    | Operate op e => if guard op then true else may_throw e
    | Conditional x y z | Ranged _ _ x y z => may_throw x || may_throw y || may_throw z
    | Apply _ e | Old e => may_throw e
    | _ => false
    end.

  (** What is known once [e] has given a value. *)
  Fixpoint passed {t} (e : expr t) (s : store) : list bool :=
    match e with
    | Tuple x y => passed x s ++ passed y s
    | Operate op args => passed args s ++ operable op (value args s)
    | Connect c p q => passed p s ++ under (goes_on c (value p s)) (passed q s)
    | Conditional p x y => passed p s ++ under (value p s) (passed x s) ++ under (negation (value p s)) (passed y s)
    | Apply _ args => passed args s
    | Old e => passed e (mix Bound s old)
    | Ranged q x lo hi p =>
        passed lo s ++ passed hi s ++
        if may_throw p
        then [every_in (value lo s) (value hi s) (fun i =>
                implies (reaches q x (value lo s) p s i) (all (passed p (update x i s))))]
        else []
    | _ => []
    end.

  (** A search goes through all of its range, or stops at the first unusual result. *)
  Lemma search_cases q p n : forall lo,
    (search q p lo n = Value (usual q) /\ forall i, lo <= i < lo + Z.of_nat n -> p i = Value (usual q)) \/
    exists i, lo <= i < lo + Z.of_nat n /\ search q p lo n = p i /\ p i <> Value (usual q) /\
              forall j, lo <= j < i -> p j = Value (usual q).
  Proof.
    induction n as [|n IH]; intros lo; cbn [search]; [left; split; [reflexivity|lia]|].
    assert (first : p lo = Value (usual q) \/ p lo <> Value (usual q))
      by (destruct (p lo) as [[]| |], q; simpl; auto; now right).
    destruct first as [first|first].
    - rewrite first. simpl given. rewrite eqb_reflx.
      destruct (IH (lo + 1)) as [[-> rest]|(i & range & -> & stops & before)]; [left|right; exists i];
        repeat split; auto; try lia; intros j ?; (destruct (Z.eq_dec j lo) as [->|]; [assumption|]);
        [apply rest|apply before]; lia.
    - right. exists lo. repeat split; auto; try lia. destruct (p lo) as [[]| |], q; simpl in *; congruence.
  Qed.

  Variable F : valuation.
  Hypothesis agreement : agrees F I.

  Lemma given_value {A B} (r : result A) (next : A -> result B) b :
    given r next = Value b -> exists a, r = Value a /\ next a = Value b.
  Proof. destruct r; simpl; eauto; discriminate. Qed.

  Lemma ranged_value q (p : Z -> result bool) (truth : Z -> bool) (known : Z -> bool) lo hi b :
    (forall i b, p i = Value b -> truth i = b /\ known i = true) ->
    search q p lo (Z.to_nat (hi - lo)) = Value b ->
    match q with All => every_in | Any => some_in end lo hi truth = b /\
    every_in lo hi (fun i => implies (every_in lo i (fun j => is_usual q (truth j))) (known i)) = true.
  Proof.
    intros body found. unfold every_in at 2. rewrite decide_true. setoid_rewrite implies_true.
    destruct (search_cases q p (Z.to_nat (hi - lo)) lo) as [[same each]|(d & range & same & stops & before)];
      rewrite same in found.
    - injection found as <-. split; [|intros i ? _; eapply body, each; lia].
      assert (forall i, lo <= i < hi -> truth i = usual q) as usually by (intros; eapply body, each; lia).
      destruct q; [now apply decide_true|apply decide_false]. intros (i & ?%usually & ?). simpl in *. congruence.
    - destruct (body _ _ found) as [truth_d known_d]. assert (b <> usual q) by congruence. split.
      + destruct q, b; simpl in *; try congruence; [apply decide_false|apply decide_true].
        * intros each. rewrite each in truth_d; [discriminate|lia].
        * exists d. split; [lia|assumption].
      + intros i ? reached. destruct (Z.lt_total i d) as [?|[->|?]]; [eapply body, before; lia|assumption|].
        rewrite <- truth_d in *.
        unfold every_in in reached. rewrite decide_true in reached.
        specialize (reached d ltac:(lia)). now apply is_usual_true in reached.
  Qed.

  Lemma unranged_value q t (p : val t -> result bool) (truth : val t -> bool) b :
    (forall v b, p v = Value b -> truth v = b) ->
    survey q p = Value b -> match q with All => every | Any => some end t truth = b.
  Proof.
    intros body. unfold survey. destruct (decide (forall v, exists b, _)) eqn:defined; intros [= <-].
    rewrite decide_true in defined.
    assert (same : forall v, p v = Value (truth v)) by (intros v; destruct (defined v) as [b H]; now rewrite (body _ _ H)).
    destruct (decide (forall v, p v = _)) eqn:each; [rewrite decide_true in each|rewrite decide_false in each];
      setoid_rewrite same in each; destruct q; simpl in *.
    - apply decide_true. intros v. specialize (each v). congruence.
    - apply decide_false. intros [v ?]. specialize (each v). congruence.
    - apply decide_false. intros H. apply each. intros v. now rewrite H.
    - destruct (some t truth) eqn:none; [reflexivity|]. unfold some in none. rewrite decide_false in none.
      destruct each. intros v. destruct (truth v) eqn:?; [destruct none; eauto|reflexivity].
  Qed.

  Theorem eval_value ghost {t} (e : expr t) : forall s v,
    eval F ghost old e s = Value v -> value e s = v /\ all_true (passed e s).
  Proof.
    induction e; cbn [eval value passed]; intros now v H;
      repeat match goal with
      | H : given _ _ = Value _ |- _ => apply given_value in H as (? & ? & H)
      | IH : forall s v, eval _ _ _ ?e s = _ -> _, H : eval _ _ _ ?e _ = Value _ |- _ => apply IH in H as [<- ?]
      end; try (injection H as <-); auto.
    - apply operate_value in H as []. auto.
    - destruct c, (value e1 now); simpl in *; try (injection H as <-); try apply IHe2 in H as [<- ?];
        (split; [reflexivity|apply all_app, under_true; auto; discriminate]).
    - destruct (value e1 now); [apply IHe2 in H as []|apply IHe3 in H as []];
        (split; [assumption|repeat apply all_app; auto; apply under_true; auto; discriminate]).
    - destruct (F _ _ f _) eqn:applied; inversion H; subst. auto.
    - apply ranged_value with (truth := fun i => value e3 (update x i now))
                              (known := fun i => all (passed e3 (update x i now))) in H as [].
      + split; [assumption|]. destruct (may_throw e3); auto.
      + intros. rewrite all_spec. auto.
    - split; [|constructor]. eapply unranged_value, H. intros. now apply IHe.
  Qed.
End Values.

(** ** Conjuncts *)

Definition as_clause t : expr t -> list (expr Bool) := match t with Bool => fun e => [e] | _ => fun _ => [] end.

(** The parts between the outermost conjunctions, each of which gets a condition of its own. *)
Fixpoint parts {t} (e : expr t) : list (expr Bool) :=
  match e with Connect And p q => parts p ++ parts q | _ => as_clause t e end.

Definition conjuncts (clauses : list (expr Bool)) : list (expr Bool) := flat_map parts clauses.

Definition truths I old (clauses : list (expr Bool)) s : list bool :=
  map (fun e : expr Bool => value I old e s) (conjuncts clauses).

Lemma conjuncts_hold prog clauses old s : hold prog (conjuncts clauses) old s <-> hold prog clauses old s.
Proof.
  assert (one : forall t (e : expr t), hold prog (parts e) old s <-> hold prog (as_clause t e) old s).
  { unfold hold. induction e; try reflexivity. destruct c; try reflexivity.
    cbn [parts]. rewrite Forall_app, IHe1, IHe2. cbn [as_clause]. rewrite !Forall_cons_iff. simpl.
    destruct (eval _ _ _ e1 s) as [[]| |]; simpl; intuition discriminate. }
  unfold hold in *. induction clauses as [|e rest IH]; [reflexivity|]. simpl.
  rewrite Forall_app, IH, one. simpl. rewrite !Forall_cons_iff. intuition.
Qed.

Lemma hold_truths prog I clauses old s :
  agrees (meaning prog) I -> hold prog clauses old s -> all_true (truths I old clauses s).
Proof.
  intros agreement H%conjuncts_hold. apply Forall_map. revert H. apply Forall_impl.
  intros e H. now apply (eval_value I old _ agreement true e) in H.
Qed.

Lemma annotation_never_raises F old {t} (e : expr t) : forall s x, eval F true old e s <> Raise x.
Proof.
  assert (next : forall A B (r : result A) (f : A -> result B) x,
            r <> Raise x -> (forall a, f a <> Raise x) -> given r f <> Raise x) by (intros ? ? []; simpl; congruence).
  induction e; intros now thrown; cbn [eval]; auto; try discriminate; repeat (apply next; [now auto|intros ?]); try discriminate.
  - unfold operate. now destruct (fault op _).
  - now destruct (shortcut c _).
  - now destruct a.
  - now destruct (F _ _ f _).
  - edestruct (search_cases q) as [[-> _]|(i & _ & -> & _)]; [discriminate|apply IHe3].
  - unfold survey. now destruct (decide _).
Qed.
