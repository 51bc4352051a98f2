(** * A checker of case analyses

    A problem is a graph of Boolean and linear operators over unknowns, some
    facts about its nodes, and a refutation of them. If [check] accepts it,
    then [statement] holds: for all values of the unknowns, the facts imply
    [False]. So the checker never sees the terms for which the unknowns stand.

    The certificates of the lists below are long, and Coq reads a constructor
    faster if it has no parameter; hence the several types of lists. *)

From Coq Require Import Bool Lia.
From ImpExc Require Import Formulas GroundLinear.
From ImpExc Require Export GroundClauses.

(** Nodes are numbered from 1, and each speaks only of earlier ones. *)
Inductive node :=
| Number | Numeral (n : Z) | Opp (x : positive) | Add (x y : positive) | Sub (x y : positive) | Mul (x y : positive)
| Flag | Truth (b : bool) | And (p q : literal) | Or (p q : literal) | Imp (p q : literal) | Iff (p q : literal)
| Equal (x y : positive) | AtMost (x y : positive) | Below (x y : positive).

Inductive graph := Last | Node (n : node) (rest : graph).
Inductive literals := Stop | Lit (l : literal) (rest : literals).

(** Comparisons with their multipliers. Only that of an equation has a sign. *)
Inductive sum := Zero | Plus (k : Z) (l : literal) (rest : sum).

(** Each node gives the clauses that define it, under its own number. Each step
    but [Use] gives one clause, under the next number. *)
Inductive refutation :=
| Done
| Use (i : positive) (rest : refutation)                        (* propagates these clauses *)
| Learn (c : literals) (why rest : refutation)                  (* [why] refutes the denial of [c] *)
| Farkas (s : sum) (rest : refutation)                          (* [s] adds up to a negative number *)
| Split (i : positive) (above below : sum) (rest : refutation). (* so do both, if equation [i] fails *)

Record problem := Problem { nodes : graph; facts : literals; steps : refutation }.

(** ** What a problem states *)

Definition number_in (zs : table Z) i := match find zs i with Some z => z | None => 0 end.
Definition truth_in (bs : table bool) i := match find bs i with Some b => b | None => false end.

Inductive meaning := AnyNumber | AnyTruth | IsNumber (z : Z) | IsTruth (b : bool).

Definition reads (truth : positive -> bool) l := match l with Yes i => truth i | No i => negation (truth i) end.

Definition means (number : positive -> Z) (truth : positive -> bool) (n : node) : meaning :=
  match n with
  | Number => AnyNumber
  | Numeral n => IsNumber n
  | Opp x => IsNumber (- number x)
  | Add x y => IsNumber (number x + number y)
  | Sub x y => IsNumber (number x - number y)
  | Mul x y => IsNumber (number x * number y)
  | Flag => AnyTruth
  | Truth b => IsTruth b
  | And p q => IsTruth (both (reads truth p) (reads truth q))
  | Or p q => IsTruth (either (reads truth p) (reads truth q))
  | Imp p q => IsTruth (implies (reads truth p) (reads truth q))
  | Iff p q => IsTruth (equal Bool (reads truth p) (reads truth q))
  | Equal x y => IsTruth (equal Int (number x) (number y))
  | AtMost x y => IsTruth (number x <=? number y)
  | Below x y => IsTruth (number x <? number y)
  end.

Fixpoint absurd (truth : positive -> bool) (facts : literals) : Prop :=
  match facts with Stop => False | Lit l rest => reads truth l = true -> absurd truth rest end.

Fixpoint always (g : graph) (i : positive) zs bs (facts : literals) : Prop :=
  match g with
  | Last => absurd (truth_in bs) facts
  | Node n g =>
      match means (number_in zs) (truth_in bs) n with
      | AnyNumber => forall x, always g (Pos.succ i) (put i x zs) bs facts
      | AnyTruth => forall p, always g (Pos.succ i) zs (put i p bs) facts
      | IsNumber x => always g (Pos.succ i) (put i x zs) bs facts
      | IsTruth p => always g (Pos.succ i) zs (put i p bs) facts
      end
  end.

Definition statement (p : problem) : Prop := always (nodes p) 1 Empty Empty (facts p).

(** ** The checker *)

Definition atom l := match l with Yes i | No i => i end.

Definition operands (n : node) : list positive :=
  match n with
  | Opp x => [x]
  | Add x y | Sub x y | Mul x y | Equal x y | AtMost x y | Below x y => [x; y]
  | And p q | Or p q | Imp p q | Iff p q => [atom p; atom q]
  | _ => []
  end.

Fixpoint ordered (g : graph) (i : positive) : bool :=
  match g with
  | Last => true
  | Node n g => forallb (fun j => Pos.ltb j i) (operands n) && ordered g (Pos.succ i)
  end.

Definition form_in (forms : table form) i := match find forms i with Some f => f | None => unknown i end.

Definition form_of (forms : table form) (i : positive) (n : node) : form :=
  let form := form_in forms in
  match n with
  | Numeral n => Form [] n
  | Opp x => scale (-1) (form x)
  | Add x y => plus (form x) (form y)
  | Sub x y => minus (form x) (form y)
  | Mul x y => match form x, form y with Form [] k, f | f, Form [] k => scale k f | _, _ => unknown i end
  | _ => unknown i
  end.

Inductive comparison := Nonnegative (f : form) | Null (f : form) | Neither.

Definition comparison_of (forms : table form) (n : node) : comparison :=
  let gap x y := minus (form_in forms y) (form_in forms x) in
  match n with
  | Equal x y => Null (gap x y)
  | AtMost x y => Nonnegative (gap x y)
  | Below x y => Nonnegative (less_one (gap x y))
  | _ => Neither
  end.

Definition disjunction r p q : list clause := [[opposite r; p; q]; [r; opposite p]; [r; opposite q]].

Definition clauses_of (i : positive) (n : node) : list clause :=
  match n with
  | Truth b => [[if b then Yes i else No i]]
  | And p q => disjunction (No i) (opposite p) (opposite q)
  | Or p q => disjunction (Yes i) p q
  | Imp p q => disjunction (Yes i) (opposite p) q
  | Iff p q => [[No i; opposite p; q]; [No i; p; opposite q]; [Yes i; p; q]; [Yes i; opposite p; opposite q]]
  | _ => []
  end.

Fixpoint listed (c : literals) : clause := match c with Stop => [] | Lit l c => l :: listed c end.
Fixpoint denial (s : sum) : clause := match s with Zero => [] | Plus _ l s => opposite l :: denial s end.

(** A form that is not negative if [l] holds. *)
Definition inequality (comparisons : table comparison) (k : Z) (l : literal) : form :=
  match l, find comparisons (atom l) with
  | Yes _, Some (Nonnegative f) => f
  | No _, Some (Nonnegative f) => less_one (scale (-1) f)
  | Yes _, Some (Null f) => scale (Z.sgn k) f
  | _, _ => Form [] 0
  end.

Fixpoint contradicts comparisons (s : sum) (f : form) : bool :=
  match s with
  | Zero => negative f
  | Plus k l s => contradicts comparisons s (plus f (scale (Z.abs k) (tighten (inequality comparisons k l))))
  end.

Definition splits comparisons (i : positive) (above below : sum) : bool :=
  match find comparisons i with
  | Some (Null f) =>
      contradicts comparisons above (tighten (less_one f)) &&
      contradicts comparisons below (tighten (less_one (scale (-1) f)))
  | _ => false
  end.

Fixpoint refutes comparisons (r : refutation) (next : positive) (clauses : table (list clause)) (a : assignment) : bool :=
  let adding c r := refutes comparisons r (Pos.succ next) (put next [c] clauses) a in
  match r with
  | Done => false
  | Use i r =>
      match propagate (match find clauses i with Some cs => cs | None => [] end) a with
      | Some a => refutes comparisons r next clauses a
      | None => true
      end
  | Learn c why r => refutes comparisons why next clauses (deny (listed c) a) && adding (listed c) r
  | Farkas s r => contradicts comparisons s (Form [] 0) && adding (denial s) r
  | Split i s t r => splits comparisons i s t && adding (Yes i :: denial s ++ denial t) r
  end.

Fixpoint run (g : graph) (i : positive) forms comparisons clauses (r : refutation) (a : assignment) : bool :=
  match g with
  | Last => refutes comparisons r i clauses a
  | Node n g =>
      run g (Pos.succ i) (put i (form_of forms i n) forms) (put i (comparison_of forms n) comparisons)
        (put i (clauses_of i n) clauses) r a
  end.

Definition units (facts : literals) : list clause := map (fun l => [l]) (listed facts).

Definition check (p : problem) : bool :=
  ordered (nodes p) 1 &&
  match propagate (units (facts p)) Empty with
  | Some a => run (nodes p) 1 Empty Empty Empty (steps p) a
  | None => true
  end.

(** ** Its soundness *)

Section Model.
  Variables (number : positive -> Z) (truth : positive -> bool).

  Definition defines (i : positive) (n : node) : Prop :=
    match means number truth n with IsNumber x => number i = x | IsTruth p => truth i = p | _ => True end.

  Fixpoint model (g : graph) (i : positive) : Prop :=
    match g with Last => True | Node n g => defines i n /\ model g (Pos.succ i) end.

  Let good_form i f := value number f = number i.
  Let good_clauses (_ : positive) cs := forallb (satisfied truth) cs = true.
  Let good_comparison i c :=
    match c with
    | Nonnegative f => truth i = true <-> 0 <= value number f
    | Null f => truth i = true <-> value number f = 0
    | Neither => True
    end.

  Lemma form_in_correct forms i : entries good_form forms -> value number (form_in forms i) = number i.
  Proof. intro good. unfold form_in. destruct (find forms i) eqn:found; [now apply good|apply value_unknown]. Qed.

  Lemma form_of_correct forms i n : entries good_form forms -> defines i n -> good_form i (form_of forms i n).
  Proof.
    intro good. unfold good_form, defines.
    destruct n; cbn [means form_of]; autorewrite with forms; rewrite ?form_in_correct; try easy; try lia.
    rewrite <- (form_in_correct forms x), <- (form_in_correct forms y) by assumption.
    destruct (form_in forms x) as [[]], (form_in forms y) as [[]]; autorewrite with forms; trivial.
    all: intros ->; trivial using Z.mul_comm.
  Qed.

  Lemma comparison_of_correct forms i n :
    entries good_form forms -> defines i n -> good_comparison i (comparison_of forms n).
  Proof.
    intro good. unfold defines. destruct n; cbn [means comparison_of equal]; try exact (fun _ => I).
    all: unfold good_comparison; intros ->; autorewrite with forms; rewrite !form_in_correct by assumption; lia.
  Qed.

  Lemma clauses_of_correct i n : defines i n -> good_clauses i (clauses_of i n).
  Proof.
    unfold defines, good_clauses. destruct n; try easy; simpl; [destruct b; simpl; now intros ->|..].
    all: rewrite !holds_opposite; change (reads truth) with (holds truth); intros ->.
    all: now destruct (holds truth p), (holds truth q).
  Qed.

  Section Comparisons.
    Variable comparisons : table comparison.
    Hypothesis good : entries good_comparison comparisons.

    Lemma inequality_correct k l : holds truth l = true -> 0 <= value number (inequality comparisons k l).
    Proof.
      destruct l as [i|i]; cbn [inequality holds atom]; destruct (find comparisons i) as [[f|f|]|] eqn:found.
      all: try reflexivity; apply good in found; cbn [good_comparison] in found; autorewrite with forms.
      - apply found.
      - intros ->%found. lia.
      - destruct (truth i); [discriminate|lia].
    Qed.

    Lemma contradicts_correct s : forall f,
      contradicts comparisons s f = true -> 0 <= value number f -> satisfied truth (denial s) = true.
    Proof.
      induction s as [|k l s IH]; simpl; intros f accepted nonnegative.
      - apply (negative_correct number) in accepted. lia.
      - rewrite holds_opposite. destruct (holds truth l) eqn:assumed; trivial.
        apply (inequality_correct k), tighten_correct in assumed.
        apply (IH _ accepted). autorewrite with forms. nia.
    Qed.

    Lemma splits_correct i s t :
      splits comparisons i s t = true -> satisfied truth (Yes i :: denial s ++ denial t) = true.
    Proof.
      unfold splits. destruct (find comparisons i) as [[|f|]|] eqn:found; try discriminate.
      apply good in found. intros [above below]%andb_true_iff. simpl in *. destruct (truth i); trivial.
      unfold satisfied. rewrite existsb_app, orb_false_l. apply orb_true_iff.
      destruct (Z_lt_le_dec 0 (value number f)); [left|right]; eapply contradicts_correct; try eassumption.
      all: apply tighten_correct; autorewrite with forms; lia.
    Qed.

    Lemma refutes_correct r : forall next clauses a,
      refutes comparisons r next clauses a = true -> entries good_clauses clauses -> correct truth a -> False.
    Proof.
      assert (adding : forall i c clauses, entries good_clauses clauses -> satisfied truth c = true ->
                entries good_clauses (put i [c] clauses)).
      { intros i c clauses old new. apply entries_put; trivial. unfold good_clauses. simpl. now rewrite new. }
      induction r as [|i r IH|c why IHwhy r IH|s r IH|i s t r IH]; cbn [refutes]; intros next clauses a accepted valid known.
      { discriminate. }
      { destruct (find clauses i) as [cs|] eqn:found; [|now apply (IH _ _ _ accepted)].
        destruct (propagate_correct truth cs (valid _ _ found) a known) as (b & same & ?). rewrite same in accepted. eauto. }
      all: apply andb_true_iff in accepted as [first rest]; apply (IH _ _ _ rest); trivial; apply adding; trivial.
      - destruct (satisfied truth (listed c)) eqn:denied; trivial. exfalso. eauto using deny_correct.
      - now apply (contradicts_correct _ _ first).
      - now apply splits_correct.
    Qed.
  End Comparisons.

  Lemma run_correct r a g : correct truth a -> forall i forms comparisons clauses,
    run g i forms comparisons clauses r a = true -> model g i ->
    entries good_form forms -> entries good_comparison comparisons -> entries good_clauses clauses -> False.
  Proof.
    intro known. induction g as [|n g IH]; simpl; intros i forms comparisons clauses accepted.
    - eauto using refutes_correct.
    - intros [first rest] ? ? ?. apply (IH _ _ _ _ accepted rest); apply entries_put;
        auto using form_of_correct, comparison_of_correct, clauses_of_correct.
  Qed.

  Lemma absurd_intro facts : forallb (satisfied truth) (units facts) <> true -> absurd truth facts.
  Proof.
    induction facts as [|l facts IH]; simpl; [easy|]. change (reads truth) with (holds truth).
    destruct (holds truth l); [auto|discriminate].
  Qed.
End Model.

(** Later nodes leave the values of those before [i] as they are. *)
Definition agree {A} i (t u : table A) := forall j, (j < i)%positive -> find u j = find t j.

Lemma agree_earlier {A} i (t u : table A) : agree (Pos.succ i) t u -> agree i t u.
Proof. intros same j ?. apply same. lia. Qed.

Lemma agree_put {A} i v (t u : table A) : agree (Pos.succ i) (put i v t) u -> agree i t u /\ find u i = Some v.
Proof.
  intro same. split; [intros j ?|]; rewrite same, find_put by lia.
  - destruct (Pos.eqb_spec j i); [lia|trivial].
  - now rewrite Pos.eqb_refl.
Qed.

Lemma means_agree i n zs zs' bs bs' :
  forallb (fun j => Pos.ltb j i) (operands n) = true -> agree i zs zs' -> agree i bs bs' ->
  means (number_in zs') (truth_in bs') n = means (number_in zs) (truth_in bs) n.
Proof.
  intros earlier numbers truths. destruct n; trivial; try destruct p, q; simpl in *; unfold number_in, truth_in.
  all: rewrite !andb_true_iff, !Pos.ltb_lt in earlier; now rewrite ?numbers, ?truths.
Qed.

Lemma always_intro facts g : forall i zs bs, ordered g i = true ->
  (forall zs' bs', agree i zs zs' -> agree i bs bs' ->
     model (number_in zs') (truth_in bs') g i -> absurd (truth_in bs') facts) ->
  always g i zs bs facts.
Proof.
  induction g as [|n g IH]; simpl; intros i zs bs.
  { intros _ absurdity. now apply (absurdity zs). }
  intros [earlier rest]%andb_true_iff absurdity.
  destruct (means (number_in zs) (truth_in bs) n) eqn:meant; intros; apply IH; trivial; intros zs' bs' numbers truths ?.
  1, 3: apply agree_put in numbers as [numbers new]; apply agree_earlier in truths.
  3, 4: apply agree_put in truths as [truths new]; apply agree_earlier in numbers.
  all: apply (absurdity zs'); trivial; split; trivial; unfold defines.
  all: rewrite (means_agree i n zs zs' bs bs'), meant by assumption; unfold number_in, truth_in; now rewrite ?new.
Qed.

Theorem check_sound p : check p = true -> statement p.
Proof.
  intros [order accepted]%andb_true_iff. apply always_intro; trivial. intros zs bs _ _ defined.
  apply absurd_intro. intro given.
  destruct (propagate_correct _ _ given Empty (entries_empty _)) as (a & start & known). rewrite start in accepted.
  apply (run_correct _ _ _ _ _ known _ _ _ _ accepted defined); apply entries_empty.
Qed.

(** A certificate states [Lemma name : ltac:(stated p)], and proves it by [checked p]. *)
Ltac stated p :=
  let s := eval lazy -[both either implies negation equal Z.opp Z.add Z.sub Z.mul Z.leb Z.ltb] in (statement p) in
  exact_no_check s.

Ltac checked p := change_no_check (statement p); apply (check_sound p); vm_cast_no_check (eq_refl true).
