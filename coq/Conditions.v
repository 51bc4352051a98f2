(** * The conditions of a command

    Each command gets a step, which is sound for its weakest precondition. *)

From Coq Require Import Bool.
From ImpExc Require Export Steps PreconditionLaws.

Definition skip : step Unit := give (t := Unit) tt.

Lemma skip_sound : sound skip (wp_done tt).
Proof. apply (give_sound Unit). Qed.

Lemma anything_sound t (g : step t) : sound g (fun _ _ => True).
Proof. easy. Qed.

Definition changing (W : footprint) (change : store -> store) : step Unit := looking (fun s => write W (change s)).

Lemma changing_sound W change : (forall s, kept W s (change s)) -> sound (changing W change) (wp_change change).
Proof.
  intros frame. eapply sound_weaken; [apply looking_sound; intros; apply write_sound|]. intros s Q H. now apply (H Q).
Qed.

Definition setting {t} (x : var t) (v : store -> val t) : step Unit := changing [Touch x 0] (fun s => update x (v s) s).

Lemma setting_sound t (x : var t) v : sound (setting x v) (wp_change (fun s => update x (v s) s)).
Proof. apply changing_sound. intros. now apply kept_update. Qed.

Definition land (l : label) (c : step Unit) : step Unit := by_cases c returning (catching (Tag Unit l) returning escaping).

Lemma land_sound l c T : sound c T -> sound (land l c) (wp_landing l T).
Proof.
  intros. apply by_cases_sound; auto using (returning_follows Unit). intros x. apply catching_follows.
  destruct (caught _ x) as [[]|]; [apply (returning_follows Unit)|apply (escaping_follows Unit)].
Qed.

(** ** Loops *)

(** What reading and printing keep true. They are proved as invariants are. *)
Definition streams (W : footprint) (before after : store) : list bool :=
  (if touches consumed W then [before _ consumed <=? after _ consumed; after _ consumed <=? len Int (after _ inputs)] else []) ++
  (if touches outputs W
   then let (a, b) := (after _ outputs, before _ outputs) in
        [len Int b <=? len Int a; every_in 0 (len Int b) (fun k => equal Int (get Int a k) (get Int b k))]
   else []).

(** A rehearsal shows what a round writes. The rule then forgets that, and
    checks a round from any store that meets the invariants. *)
Definition repeat_step (ending : bool) (invariants : store -> list bool) (measure : store -> list Z) (round : step Unit)
    : step Unit :=
  looking (fun start =>
    let W := footprint_of (normal (rehearse (round [] start))) in
    let invariants s := streams W start s ++ invariants s in
    let* _ := require_each (invariants start) in
    let* _ := forget W in
    looking (fun head =>
      let* _ := suppose (invariants head) in
      let* _ := framed false W round in
      looking (fun next =>
        let* _ := require_each (invariants next ++ if ending then [decreasing (measure head) (measure next)] else []) in
        stop))).

Lemma kept_twice W a b c : kept W a b -> kept W b c -> kept W a c.
Proof. intros. eapply kept_incl, kept_trans; eauto using incl_app, incl_refl. Qed.

Lemma repeat_step_sound ending invariants measure n round T :
  (forall s, length (measure s) = n) -> sound round T -> sound (repeat_step ending invariants measure round) (wp_repeating ending T).
Proof.
  intros parts inner. eapply sound_weaken.
  - apply looking_sound. intros start. apply next_step_sound; [apply require_each_sound|intros ?].
    apply next_step_sound; [apply forget_sound|intros ?]. apply looking_sound. intros head.
    apply next_step_sound; [apply suppose_sound|intros ?]. apply next_step_sound.
    + apply framed_sound, sound_upward, inner.
    + intros ?. apply looking_sound. intros next. apply next_step_sound; [apply require_each_sound|intros ?; apply stop_sound].
  - intros start Q H. destruct (H Q) as [initially rounds]; auto. clear H. cbv zeta in *. set (W := footprint_of _) in *.
    exists (fun s => kept W start s /\ all_true (streams W start s ++ invariants s)),
           (fun next s => ending = true -> decreasing (measure s) (measure next) = true).
    split; [|split; [now split|]].
    + intros ends. red. apply (measure_induction n measure); [intros; now rewrite parts|]. constructor. auto.
    + intros head [frame true_at_head]. apply (rounds head frame true_at_head).
      intros [[]|x] next [step ends]; [|assumption]. destruct ends as [[again lower]%Forall_app _].
      repeat split; eauto using kept_twice. intros ->. now apply Forall_inv in lower.
Qed.

Definition loop_step ending invariants measure (test : step Bool) (c last : step Unit) : step Unit :=
  land Breaking (repeat_step ending invariants measure
    (let* b := test in branch b (let* _ := land Continuing c in last) (raise (fun _ => true) (jump Breaking)))).

Lemma loop_step_sound total ghost invariants measure n test c last B C L :
  (forall s, length (measure s) = n) -> sound test B -> sound c C -> sound last L ->
  sound (loop_step (total || ghost) invariants measure test c last) (wp_loop total ghost B C L).
Proof.
  intros. apply land_sound, repeat_step_sound with n; [assumption|]. apply (next_step_sound Bool Unit); [assumption|].
  intros b. apply (branch_sound Unit); [apply (next_step_sound Unit Unit); auto using land_sound|apply (raise_sound _ Unit)].
Qed.

(** ** Commands *)

(** The step of a call, given the exits that are wanted and whether it is ghost code. *)
Definition caller := (exit -> bool) -> bool -> forall a r, callee a r -> val a -> step r.

Fixpoint handles (h : handlers) (x : exit) : bool :=
  match h with Uncaught => false | Catch e _ _ others => if caught e x then true else handles others x end.

Section Commands.
  Variables (I : interpretation) (D : demands) (calling : caller) (total : bool) (old : store).

  Definition evaluating wanted ghost {t} (e : expr t) (view : store) : step t :=
    fun known s =>
      let+ found := hazards I D ghost old e view in
      take wanted (Reading found (value I old e view) (learnt ghost (passed I old e view))) known s.

  Definition computing wanted ghost {t} (e : expr t) : step t := looking (evaluating wanted ghost e).

  (** Each conjunct is defined and true in its store, given those before it. *)
  Fixpoint establish (claims : list (store * expr Bool)) : step Unit :=
    match claims with
    | [] => skip
    | (view, p) :: rest => let* b := evaluating (fun _ => false) true p view in let* _ := require b in establish rest
    end.

  Fixpoint indexing_step wanted ghost (before : store) {t} (x : target t) : step Unit :=
    match x with
    | Element a i => let* _ := indexing_step wanted ghost before a in let* _ := evaluating wanted ghost i before in skip
    | Targets x y => let* _ := indexing_step wanted ghost before x in indexing_step wanted ghost before y
    | _ => skip
    end.

  Fixpoint producing wanted ghost {t} (v : source t) : step t :=
    match v with
    | Compute e => computing wanted ghost e
    | AnyInt => choose_any Int
    | AnyBool => choose_any Bool
    | Input => looking (fun s =>
        branch (s _ consumed <? len Int (s _ inputs))
          (let* _ := setting consumed (fun _ => s _ consumed + 1) in give (get Int (s _ inputs) (s _ consumed)))
          (raise wanted (Exit EndOfInput tt)))
    | Call p args => let* v := computing wanted ghost args in calling wanted ghost _ _ p v
    | Sources x y => let* u := producing wanted ghost x in let* v := producing wanted ghost y in give (t := Pair _ _) (u, v)
    end.

  Definition storing wanted ghost (before : store) {t} (x : target t) (v : val t) : step Unit :=
    looking (fun s =>
      let R := read_put ghost (fun i => value I old i before) x v s in
      let* _ := take (t := Unit) wanted (Reading (risks R) tt (facts_of R)) in write (target_footprint x 0) (outcome_of R)).

  Fixpoint command (wanted : exit -> bool) (ghost : bool) (c : cmd) : step Unit :=
    match c with
    | Skip => skip
    | Assign x v => looking (fun before =>
        let* _ := indexing_step wanted ghost before x in let* v := producing wanted ghost v in storing wanted ghost before x v)
    | Seq c d => let* _ := command wanted ghost c in command wanted ghost d
    | If b c d => let* b := producing wanted ghost b in branch b (command wanted ghost c) (command wanted ghost d)
    | While b invariants measure c =>
        loop_step (total || ghost) (truths I old invariants) (fun s => map (fun e : expr Int => value I old e s) measure)
          (producing wanted ghost b) (command wanted ghost c) skip
    | For i lo hi invariants c =>
        let* bounds := computing wanted ghost (Tuple lo hi) in
        let* (lo, hi) := abbreviate bounds in
        let* _ := setting i (fun _ => lo) in
        loop_step (total || ghost)
          (fun s => (lo <=? s _ i) :: either (s _ i <=? hi) (equal Int (s _ i) lo) :: truths I old invariants s)
          (fun s => [hi - s _ i])
          (looking (fun s => give (t := Bool) (s _ i <? hi))) (command wanted ghost c) (setting i (fun s => s _ i + 1))
    | Throw e payload => let* v := computing wanted ghost payload in raise wanted (Exit e v)
    | Try c h => by_cases (command (fun x => wanted x || handles h x) ghost c) returning (handling wanted ghost h)
    | Finally c last =>
        by_cases (command (fun _ => true) ghost c)
          (jointly (fun _ => command wanted ghost last))
          (separately (fun x => let* _ := command wanted ghost last in raise wanted x))
    | Assert p => looking (fun s => establish (map (pair s) (conjuncts [p])))
    | Assume p => let* b := computing wanted true p in suppose [b]
    | Output args => let* v := computing wanted ghost args in setting outputs (fun s => printing _ v (s _ outputs))
    | Ghost c => command wanted true c
    end
  with handling (wanted : exit -> bool) (ghost : bool) (h : handlers) : sequel exit Unit :=
    match h with
    | Uncaught => escaping
    | Catch e x c others =>
        catching e (jointly (fun v => let* _ := changing (names_footprint x) (bind x v) in command wanted ghost c))
          (handling wanted ghost others)
    end.

  Variables (prog : program) (calls : specs).
  Notation F := (meaning prog).
  Hypotheses (agreement : agrees F I) (sufficiency : suffices D F).

  Lemma evaluating_sound wanted ghost t (e : expr t) view :
    sound (evaluating wanted ghost e view) (wp_look (fun _ => eval F ghost old e view)).
  Proof.
    intros known s true_known K Q H. enter H. apply (hazards_account I D ghost old F agreement sufficiency) in H as (found & H & ?).
    revert H. apply take_sound; [|assumption]. split; [assumption|].
    intros v [? ?]%(eval_value I old F agreement). simpl. auto using learnt_true.
  Qed.

  Lemma computing_sound wanted ghost t (e : expr t) : sound (computing wanted ghost e) (wp_evaluate F old ghost e).
  Proof. intros known s. apply evaluating_sound. Qed.

  Lemma establish_sound claims : sound (establish claims) (fun s Q =>
    Forall (fun '(view, p) => eval F true old (p : expr Bool) view = Value true) claims /\ Q (Normal tt) s).
  Proof.
    induction claims as [|[view p] rest IH]; cbn [establish].
    - eapply sound_weaken; [apply skip_sound|]. intros s Q H. split; auto. now apply H.
    - eapply sound_weaken with (T := wp_cases (fun s Q => exists b, eval F true old p view = Value b /\ Q (Normal b) s) _ _).
      + apply (next_step_sound Bool Unit); [|intros b; apply next_step_sound; [apply require_sound|intros ?; apply IH]].
        eapply sound_weaken; [apply evaluating_sound|]. intros s Q H. specialize (H Q (fun _ _ H => H)). unfold wp_look in H.
        destruct (eval F true old p view) eqn:evaluated; [eauto|now apply annotation_never_raises in evaluated|easy].
      + intros s Q H. destruct (H Q) as (b & ? & -> & ? & ?); auto.
  Qed.

  Lemma indexing_step_sound wanted ghost before t (x : target t) :
    sound (indexing_step wanted ghost before x) (wp_look (fun _ => indices (fun i => eval F ghost old i before) x)).
  Proof.
    induction x; cbn [indexing_step indices]; try apply skip_sound; eapply sound_weaken.
    - apply next_step_sound; [apply IHx|intros ?]. apply next_step_sound; [apply evaluating_sound|intros ?; apply skip_sound].
    - intros s Q H. specialize (H Q (fun _ _ H => H)). unfold wp_cases, wp_look in *. destruct (indices _ x); auto. now destruct (eval _ _ _ i _).
    - apply next_step_sound; [apply IHx1|intros ?; apply IHx2].
    - intros s Q H. specialize (H Q (fun _ _ H => H)). unfold wp_cases, wp_look in *. now destruct (indices _ x1).
  Qed.

  Lemma storing_sound wanted ghost before t (x : target t) v :
    let index i := eval F ghost old i before in
    indices index x = Value tt ->
    sound (storing wanted ghost before x v) (let% after := wp_look (put ghost index x v) in wp_change (fun _ => after)).
  Proof.
    intros index good.
    assert (indexed : Forall (fun i : expr Int => index i = Value (value I old i before)) (index_list x)).
    { clear v. induction x; cbn [indices index_list] in *; auto; apply given_value in good as ([] & ? & good); apply Forall_app; auto.
      apply given_value in good as (k & found & _). split; auto. repeat constructor.
      now destruct (eval_value I old F agreement ghost i _ _ found) as [-> _]. }
    eapply sound_weaken.
    - apply looking_sound. intros s. apply next_step_sound; [|intros ?; apply write_sound].
      apply take_sound with (r := let? _ := put ghost index x v s in Value tt).
      destruct (reads_put ghost _ index x indexed v s) as [blamed same].
      destruct (put ghost index x v s); split; try easy. intros [] _. split; [reflexivity|now eapply same].
    - intros s Q H. specialize (H Q (fun _ _ H => H)). unfold wp_cases, wp_look in *.
      destruct (put ghost index x v s) as [next| |] eqn:stored; auto. simpl in H.
      destruct (proj2 (reads_put ghost _ index x indexed v s) _ stored) as [same _]. rewrite same in H. eapply H, kept_put; eauto.
  Qed.

  Hypothesis calling_sound : forall wanted ghost a r name args, sound (calling wanted ghost a r name args) (calls ghost a r name args).

  Lemma producing_sound wanted ghost t (v : source t) : sound (producing wanted ghost v) (wp_produce F calls old ghost v).
  Proof.
    induction v; cbn [producing wp_produce]; auto using computing_sound, choose_any_sound, next_step_sound.
    - intros known s. apply (branch_sound Int); [|apply raise_sound].
      apply (next_step_sound Unit Int); [apply (setting_sound Int)|intros ?; apply give_sound].
    - apply (next_step_sound _ (Pair _ _)); auto. intros. apply (next_step_sound _ (Pair _ _)); auto. intros. apply (give_sound (Pair _ _)).
  Qed.

  Theorem command_sound :
    (forall c wanted ghost, sound (command wanted ghost c) (wp F calls total old ghost c)) /\
    (forall h wanted ghost x, follows (handling wanted ghost h) x (wp_handle F calls total old ghost h x)).
  Proof.
    pose proof (fun u => next_step_sound u Unit) as next.
    apply cmd_handlers_induction; intros; cbn [command handling wp wp_handle].
    - apply skip_sound.
    - intros known before. destruct (indices (fun i => eval F ghost old i before) x) as [[]| |] eqn:good.
      + apply (next Unit); [apply indexing_step_sound|intros ?]. apply next; [apply producing_sound|]. intros. now apply storing_sound.
      + intros true_known K Q H post. pose proof (next Unit _ _ _ _ (indexing_step_sound wanted ghost before _ x)
          (fun _ => anything_sound _ _) known before true_known K Q H post) as result.
        unfold wp_cases, wp_look in *. now rewrite good in *.
      + intros true_known K Q H post. pose proof (next Unit _ _ _ _ (indexing_step_sound wanted ghost before _ x)
          (fun _ => anything_sound _ _) known before true_known K Q H post) as result.
        unfold wp_cases, wp_look in *. now rewrite good in *.
    - apply (next Unit); auto.
    - apply (next Bool); [apply producing_sound|]. intros. now apply (branch_sound Unit).
    - eapply loop_step_sound; auto using producing_sound, skip_sound. intros. apply map_length.
    - apply (next (Pair Int Int)); [apply computing_sound|]. intros [from to].
      apply (abbreviated_sound (Pair Int Int) Unit), (next Unit); [apply (setting_sound Int)|intros ?].
      apply loop_step_sound with (n := 1%nat); auto using (setting_sound Int). intros known s. apply (give_sound Bool).
    - apply next; [apply computing_sound|]. intros. apply (raise_sound _ Unit).
    - apply (by_cases_sound Unit Unit); auto using (returning_follows Unit).
    - apply (by_cases_sound Unit Unit); auto using (jointly_follows Unit Unit). intros x. apply (separately_follows _ Unit).
      apply (next Unit); auto using (raise_sound wanted Unit).
    - eapply sound_weaken; [apply looking_sound; intros; apply establish_sound|]. intros s Q H.
      destruct (H Q) as [each ?]; auto. rewrite Forall_map in each. apply conjuncts_hold, Forall_inv in each.
      unfold wp_cases, wp_evaluate, wp_look. now rewrite each.
    - apply (next Bool); [apply computing_sound|]. intros b. eapply sound_weaken; [apply suppose_sound|].
      intros s Q H. destruct b; [apply (H Q)|]; auto.
    - apply next; [apply computing_sound|]. intros. apply (setting_sound (Array Int)).
    - auto.
    - apply (escaping_follows Unit).
    - apply (catching_follows _ Unit). destruct (caught e _); auto. apply (jointly_follows _ Unit), (next Unit); auto.
      apply changing_sound, kept_bind.
  Qed.
End Commands.
