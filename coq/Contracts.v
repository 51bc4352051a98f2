(** * The conditions of routines

    Routines are proved one cycle of recursion at a time, callees first. If the
    conditions of a cycle hold, its contracts do. *)

From Coq Require Import Bool Lia.
From ImpExc Require Export Conditions Functions.


(** What callers know of a procedure beside its clauses: the globals that it
    may write, and whether it speaks of the streams. *)
Record contract := Contract { subject : string; writes : footprint; streaming : bool }.

(** What a routine's proof rests on. Only soundness is at stake in these hints. *)
Record basis := Basis {
  defined : list string; (* the functions that have values *)
  proved : list contract;
  inlined : list string (* the procedures whose bodies stand for their calls *) }.

Definition contract_named (name : string) : list contract -> option contract := find (fun c => String.eqb name (subject c)).

Lemma caught_exit {t} (e : tag t) x v : caught e x = Some v -> x = Exit e v.
Proof.
  destruct x as [u [k] w], e as [l]. simpl. destruct (same_label k l) eqn:same; [|discriminate].
  destruct (type_eq_dec u t) as [->|]; [|discriminate]. rewrite cast_same. intros [= <-].
  destruct k, l; try easy. now apply String.eqb_eq in same as ->.
Qed.

Section Contracts.
  Variables (prog : program) (I : interpretation).
  Notation F := (meaning prog).

  (** ** Contracts as formulas *)

  Definition start_of_streams (p : procedure) (s : store) : list bool :=
    match kind_of p with
    | MainProgram => [equal Int (s _ consumed) 0; equal Int (len Int (s _ outputs)) 0]
    | _ => [0 <=? s _ consumed; s _ consumed <=? len Int (s _ inputs)]
    end.

  Definition precondition (c : contract) (p : procedure) args (s : store) : list bool :=
    (if streaming c then start_of_streams p s else []) ++ truths I (entry p args s) (requires p) (entry p args s).

  Definition measure_of (p : procedure) args (s : store) : list Z :=
    map (fun e : expr Int => value I (entry p args s) e (entry p args s)) (decreases p).

  Definition declared (p : procedure) (x : exit) : bool :=
    existsb (fun '(Throws e _ _) => if caught e x then true else false) (throws p).

  (** The conjuncts that speak of an end, each with the store that it sees. *)
  Definition promised (p : procedure) args (e : ending (val (result_type p))) (after : store) : list (store * expr Bool) :=
    match e with
    | Normal v => map (pair (bind (results p) v (entry p args after))) (conjuncts (ensures p))
    | Abrupt x =>
        flat_map (fun '(Throws e names conditions) =>
          match caught e x with Some v => map (pair (bind names v (entry p args after))) (conjuncts conditions) | None => [] end)
          (throws p)
    end.

  Definition possible {A} (p : procedure) (e : ending A) : bool := match e with Normal _ => true | Abrupt x => declared p x end.

  Definition postcondition (c : contract) (p : procedure) args (before : store) e (after : store) : Prop :=
    possible p e = true /\ kept (writes c) before after /\ all_true (streams (writes c) before after) /\
    Forall (fun '(view, q) => eval F true (entry p args before) (q : expr Bool) view = Value true) (promised p args e after).

  Definition converted {a} r (e : ending (val a)) : ending (val r) :=
    match e with Normal v => Normal (cast v (zero r)) | Abrupt x => Abrupt x end.

  (** What the contract says of the calls whose measures are [small]. *)
  Definition by_contract (c : contract) (small : list Z -> Prop) : specs :=
    fun ghost a r name args s Q => exists p,
      callee_name name = subject c /\ procedure_named prog (subject c) = Some p /\ ghost = is_lemma p /\
      let args := cast args (zero _) in
      small (measure_of p args s) /\ all_true (precondition c p args s) /\
      forall e after, postcondition c p args s e after -> Q (converted r e) after.

  Definition honoured (total : bool) (c : contract) : Prop := included (by_contract c (fun _ => True)) (provable prog total).

  (** ** Calls *)

  Definition relying wanted (c : contract) (p : procedure) args (more : list bool) : step (result_type p) :=
    looking (fun s =>
      let* _ := require_each (precondition c p args s ++ more) in
      let* _ := forget (writes c) in
      looking (fun after =>
        let knowing e :=
          suppose (streams (writes c) s after ++
                   map (fun '(view, q) => value I (entry p args s) (q : expr Bool) view) (promised p args e after)) in
        fold_right
          (fun '(Throws e _ _) => or_else (let* v := choose_any _ in let* _ := knowing (Abrupt (Exit e v)) in raise wanted (Exit e v)))
          (let* v := choose_any _ in let* _ := knowing (Normal v) in give v) (throws p))).

  Definition invoking D calling total wanted ghost (p : procedure) args : step (result_type p) :=
    fun known caller =>
      let old := entry p args caller in
      let back {A B} (give : point A -> B) := map (fun q : point A =>
        Point (facts q) (mix Global (now q) caller) (global_part (names_footprint (parameters p) ++ written q)) (give q)) in
      let+ f := land Returning (command I D calling total old wanted ghost (body p)) known old in
      Give (Flow (back (fun q => values (results p) (now q)) (normal f)) (back carried (early f))).

  Section Calls.
    Variables (total : bool) (base : basis) (cycle : list contract) (bound : list Z).

    Let D := demanded prog I (defined base) [] [].

    Fixpoint calling (depth : nat) : caller :=
      fun wanted ghost a r name args =>
        match procedure_named prog (callee_name name) with
        | None => impossible
        | Some p =>
            let* args := abbreviate (cast args (zero _)) in
            let call c more := if Bool.eqb ghost (is_lemma p) then looking (fun s => relying wanted c p args (more s)) else impossible in
            let* v :=
              match contract_named (callee_name name) (proved base), contract_named (callee_name name) cycle, depth with
              | Some c, _, _ => call c (fun _ => [])
              | _, Some c, _ => call c (fun s => if total then [decreasing bound (measure_of p args s)] else [])
              | _, _, S depth =>
                  if listed (callee_name name) (inlined base) then invoking D (calling depth) total wanted ghost p args else impossible
              | _, _, O => impossible
              end in
            give (cast v (zero r))
        end.
  End Calls.

  (** ** Bodies *)

  (** What an end of the body must meet. *)
  Definition meeting D (c : contract) (p : procedure) args (before : store) e : step Unit :=
    looking (fun after =>
      if possible p e
      then let* _ := require_each (streams (writes c) before after) in
           establish I D (entry p args before) (promised p args e after)
      else impossible).

  (** The body, from any values of the [variables] that meet the precondition. *)
  Definition procedure_step total base cycle (variables : footprint) (c : contract) (p : procedure) : step Unit :=
    let D := demanded prog I (defined base) [] [] in
    let wanted x := match x with Exit (Tag _ (Exception _)) _ => declared p x | _ => true end in
    let* _ := forget variables in
    let* args := choose_any (parameter_type p) in
    looking (fun s =>
      let ending := meeting D c p args s in
      let calls := calling total base cycle (measure_of p args s) (length (inlined base)) in
      let* _ := suppose (precondition c p args s) in
      by_cases (framed true (writes c) (invoking D calls total wanted (is_lemma p) p args))
        (jointly (fun v => ending (Normal v))) (separately (fun x => ending (Abrupt x)))).

  Definition procedure_conditions total base cycle variables (c : contract) : Prop :=
    match procedure_named prog (subject c) with
    | Some p => if total || negb (is_lemma p) then forall s, conditions (procedure_step total base cycle variables c p [] s) True else False
    | None => False
    end.

  Definition function_step (known cycle : list string) (f : function) : step (value_type f) :=
    let* args := choose_any (argument_type f) in
    let* _ := suppose (in_domain I f args) in
    evaluating I (demanded prog I known cycle (measured I f args)) (applied f args) (fun _ => false) true (definition f) (applied f args).

  Definition function_conditions known cycle (name : string) : Prop :=
    match function_named prog name with Some f => conditions (function_step known cycle f [] blank) True | None => False end.

  (** ** Soundness *)

  Hypothesis agreement : agrees F I.

  Lemma step_concludes t (g : step t) T s : sound g T -> conditions (g [] s) True -> T s (fun _ _ => True).
  Proof. intros H [_ valid]%conditions_hold. apply (H [] s (Forall_nil _) _ _ valid). auto. Qed.

  (** Induction on the measures of a list of routines. *)
  Lemma cycle_induction {A} (routines : list A) (parts : A -> nat) (P : list Z -> Prop) :
    (forall bound, (exists x, In x routines /\ length bound = parts x) ->
       (forall m, (exists x, In x routines /\ length m = parts x) -> decreasing bound m = true -> P m) -> P bound) ->
    forall m, (exists x, In x routines /\ length m = parts x) -> P m.
  Proof.
    intros step m. induction m as [m IH] using (well_founded_ind (decreasing_ends (list_max (map parts routines)))).
    intros own. apply step; auto. intros smaller ? ?. apply IH; auto. split; auto. destruct own as (x & member & ->).
    apply (proj1 (Forall_forall _ _) (proj1 (list_max_le _ _) (le_n _))). now apply in_map.
  Qed.

  Theorem functions_have_values known cycle :
    Forall (has_values prog I) known -> Forall (function_conditions known cycle) cycle -> Forall (has_values prog I) cycle.
  Proof.
    intros earlier valid. rewrite Forall_forall in valid.
    assert (sized : forall name f args, function_named prog name = Some f ->
              exists g, In g (functions prog) /\ length (measured I f args) = length (function_measure g)).
    { intros name f args []%find_some. exists f. split; [assumption|apply map_length]. }
    assert (each : forall m, (exists g, In g (functions prog) /\ length m = length (function_measure g)) ->
              forall name f args, In name cycle -> function_named prog name = Some f -> measured I f args = m -> evaluates prog I f args).
    { refine (cycle_induction _ _ _ _). intros bound _ IH name f args member found <- met. apply valid in member.
      unfold function_conditions in member. rewrite found in member.
      eapply step_concludes in member; [|apply (chosen_sound _ _ args), supposed_sound, (evaluating_sound I _ _ prog); auto].
      - cbv zeta. unfold wp_look in member.
        destruct (eval _ _ _ _ _) eqn:evaluated; [eauto|now apply annotation_never_raises in evaluated|easy].
      - apply demanded_suffices; eauto. }
    apply Forall_forall. intros name member. pose proof (valid _ member) as exist. unfold function_conditions in exist.
    destruct (function_named prog name) as [f|] eqn:found; [|easy]. exists f. eauto.
  Qed.

  Lemma relying_sound wanted c p args more : sound (relying wanted c p args more) (fun s Q =>
    all_true (precondition c p args s ++ more) /\ forall e after, postcondition c p args s e after -> Q e after).
  Proof.
    eapply sound_weaken.
    - apply looking_sound. intros s. apply next_step_sound; [apply require_each_sound|intros checked].
      apply next_step_sound; [apply forget_sound|intros forgotten].
      apply looking_sound with (T := fun after s' Q => forall e, postcondition c p args s e after -> Q e s').
      intros after known s' true_known K Q H post e (expected & _ & ? & clauses). cbv zeta in H. set (knowing e := suppose _) in H.
      assert (learn : forall t (next : step t) T, sound next T -> sound (let* _ := knowing e in next) T).
      { intros t next T. apply supposed_sound, all_app, Forall_map; auto. revert clauses. apply Forall_impl.
        intros [view q] true_there. now apply (eval_value I _ F agreement true q) in true_there. }
      revert known s' true_known K Q H post.
      match goal with |- forall known s', _ -> forall K Q, holds (?g known s') K -> _ => change (sound g (fun s' Q => Q e s')) end.
      destruct e as [v|x]; simpl in expected; unfold declared in expected; clear clauses; induction (throws p) as [|[t e ? ?] rest IH]; simpl in *.
      + apply (chosen_sound _ _ v), learn, give_sound.
      + now apply or_else_right.
      + discriminate.
      + destruct (caught e x) as [v|] eqn:matches; [|now apply or_else_right, IH].
        apply caught_exit in matches as ->. apply or_else_left, (chosen_sound _ _ v), learn, raise_sound.
    - intros s Q H. destruct (H Q) as [? ends]; auto. split; auto. intros e after post. apply ends; auto. apply post.
  Qed.

  Section Bodies.
    Variables (total : bool) (base : basis) (cycle : list contract) (calls : specs).
    Hypotheses (functions_known : Forall (has_values prog I) (defined base))
               (closed : included (wp_body prog calls total) calls)
               (earlier : forall c, In c (proved base) -> included (by_contract c (fun _ => True)) calls).

    Let sufficiency : suffices (demanded prog I (defined base) [] []) F.
    Proof. now apply demanded_suffices. Qed.

    Lemma invoking_sound calling wanted ghost p args :
      (forall wanted ghost a r name args, sound (calling wanted ghost a r name args) (calls ghost a r name args)) ->
      sound (invoking (demanded prog I (defined base) [] []) calling total wanted ghost p args) (wp_invoke prog calls total ghost p args).
    Proof.
      intros callees known caller true_known K Q H post. enter H. unfold wp_invoke.
      refine (land_sound _ _ _ (proj1 (command_sound I _ _ total _ prog calls agreement sufficiency callees) _ _ _) _ _ true_known _ _ H _).
      clear H. intros f e s H ends. apply (post _ _ _ H).
      destruct e; apply Exists_map; revert ends; apply Exists_impl; intros q (? & <- & ? & ?); repeat split; auto;
        (eapply kept_global, kept_trans; [apply kept_bind|eassumption]).
    Qed.

    Definition assumes (bound : list Z) : Prop :=
      forall c, In c cycle -> included (by_contract c (fun m => total = true -> decreasing bound m = true)) calls.

    Lemma calling_sound bound depth : assumes bound -> forall wanted ghost a r name args,
      sound (calling total base cycle bound depth wanted ghost a r name args) (calls ghost a r name args).
    Proof.
      intros recursive.
      assert (contracted : forall c small more wanted ghost a r name args p,
                included (by_contract c small) calls -> String.eqb (callee_name name) (subject c) = true ->
                procedure_named prog (callee_name name) = Some p ->
                (forall s, all_true (more s) -> small (measure_of p (cast args (zero _)) s)) ->
                sound (let* v := if Bool.eqb ghost (is_lemma p) then looking (fun s => relying wanted c p (cast args (zero _)) (more s)) else impossible in
                       give (cast v (zero r))) (calls ghost a r name args)).
      { intros c small more wanted ghost a r name args p usable same%String.eqb_eq found lower.
        destruct (Bool.eqb_spec ghost (is_lemma p)); eapply sound_weaken.
        - apply next_step_sound; [apply looking_sound; intros; apply relying_sound|intros; apply give_sound].
        - intros s Q H. destruct (H Q) as [[]%Forall_app ends]; auto. apply usable. exists p. rewrite <- same. repeat split; auto.
          intros [] ? ?%ends; assumption.
        - apply next_step_sound; [apply (impossible_sound _ (fun _ _ => False))|intros; apply give_sound].
        - intros s Q H. now destruct (H Q). }
      induction depth as [|depth IH]; intros; cbn [calling];
        (destruct (procedure_named _ _) as [p|] eqn:found; [apply abbreviated_sound|apply impossible_sound]);
        (destruct (contract_named _ (proved base)) as [c|] eqn:old; [apply find_some in old as []; now eapply (contracted c _ (fun _ => [])); eauto|]);
        (destruct (contract_named _ cycle) as [c|] eqn:own;
          [apply find_some in own as []; eapply contracted; eauto; intros s lower ->; now apply Forall_inv in lower|]).
      2: destruct (listed _ _).
      2: { eapply sound_weaken; [apply next_step_sound; [now apply invoking_sound|intros; apply give_sound]|].
           intros s Q H. apply closed. unfold wp_body. rewrite found. now apply H. }
      all: eapply sound_weaken; [apply next_step_sound; [apply (impossible_sound _ (fun _ _ => False))|intros; apply give_sound]|];
        intros s Q H; now destruct (H Q).
    Qed.

    Lemma meeting_sound c p args before e :
      sound (meeting (demanded prog I (defined base) [] []) c p args before e)
            (fun after _ => kept (writes c) before after -> postcondition c p args before e after).
    Proof.
      apply looking_sound with (T := fun after _ _ => kept (writes c) before after -> postcondition c p args before e after).
      intros after. destruct (possible p e) eqn:expected; [|apply impossible_sound]. eapply sound_weaken.
      - apply next_step_sound; [apply require_each_sound|intros ?; apply (establish_sound I _ _ prog agreement sufficiency)].
      - intros s Q H frame. destruct (H Q) as (? & ? & _); auto. now repeat split.
    Qed.

    (** A body meets its contract, given those of the calls in it. *)
    Lemma procedure_sound variables c bound :
      procedure_conditions total base cycle variables c -> assumes bound ->
      included (by_contract c (fun m => total = true -> m = bound)) (wp_body prog calls total).
    Proof.
      intros valid recursive ghost a r name args s Q (p & same & found & -> & measure & pre & post).
      unfold procedure_conditions in valid. unfold wp_body. rewrite same. rewrite found in *. destruct (_ || _); [|easy].
      set (own := cast args (zero _)) in *.
      assert (smaller : assumes (measure_of p own s)).
      { destruct total eqn:ends; [now rewrite measure|]. intros d member ? ? ? ? ? ? ? (q & ? & ? & ? & _ & rest).
        apply (recursive d member). exists q. repeat split; try apply rest; auto. congruence. }
      specialize (valid s). eapply step_concludes in valid;
        [|apply forgotten_sound, chosen_sound with (v := own); apply looking_at with (s := s), supposed_sound, by_cases_sound; [assumption|..]].
      2: apply framed_sound, sound_upward, invoking_sound, calling_sound, smaller.
      2: intros v; apply jointly_follows, meeting_sound.
      2: intros x; apply separately_follows, meeting_sound.
      apply (valid eq_refl). intros [v|x] after [frame met]; [apply (post (Normal v))|apply (post (Abrupt x))]; auto.
    Qed.
  End Bodies.

  Lemma honoured_partial c : honoured true c -> honoured false c.
  Proof. intros H ghost a r name args s Q call. now apply (provable_partial prog true), H. Qed.

  (** The rule of recursion, for total correctness by induction on the measure. *)
  Theorem contracts_honoured total base cycle variables :
    Forall (has_values prog I) (defined base) -> Forall (honoured total) (proved base) ->
    Forall (procedure_conditions total base cycle variables) cycle -> Forall (honoured total) cycle.
  Proof.
    intros functions_known. rewrite !Forall_forall. intros earlier valid. destruct total.
    - assert (sized : forall name p args s, procedure_named prog name = Some p ->
                exists q, In q (procedures prog) /\ length (measure_of p args s) = length (decreases q)).
      { intros name p args s []%find_some. exists p. split; [assumption|apply map_length]. }
      assert (each : forall m, (exists q, In q (procedures prog) /\ length m = length (decreases q)) ->
                forall c, In c cycle -> included (by_contract c (fun n => true = true -> n = m)) (provable prog true)).
      { refine (cycle_induction _ _ _ _). intros bound _ IH c member ghost a r name args s Q call.
        eapply provable_closed, procedure_sound; eauto using provable_closed.
        intros d also ? ? ? ? ? ? ? (p & ? & ? & ? & ? & rest). eapply IH; eauto. exists p. cbv zeta. auto. }
      intros c member ghost a r name args s Q (p & ? & ? & ? & _ & rest). eapply each; eauto. exists p. cbv zeta. eauto 6.
    - assert (real : forall c ghost a r name args s Q small, In c cycle -> by_contract c small ghost a r name args s Q -> ghost = false).
      { intros c ghost a r name args s Q small member%valid (p & _ & found & -> & _).
        unfold procedure_conditions in member. rewrite found in member. now destruct (is_lemma p). }
      assert (unmeasured : forall c (small other : list Z -> Prop), (forall m, other m) -> included (by_contract c small) (by_contract c other)).
      { intros c small other any ghost a r name args s Q (p & ? & ? & ? & _ & rest). exists p. cbv zeta. auto. }
      intros c member ghost a r name args s Q call. pose proof (real _ _ _ _ _ _ _ _ _ member call) as ->.
      apply provable_recursion with (assumed := fun g a r name args s Q =>
        exists c, In c cycle /\ by_contract c (fun _ => True) g a r name args s Q); [| |eauto].
      + intros ? ? ? ? ? ? ? (d & ? & p & ? & ? & ? & ? & ? & ?) ?. exists d. split; [assumption|]. exists p. cbv zeta. repeat split; auto.
      + intros calls _ known assumed closed ? ? ? ? ? ? (d & also & own).
        eapply (procedure_sound false base cycle) with (bound := []); eauto.
        * intros e listed ? ? ? ? ? ? ? ?. now apply known, (earlier e).
        * intros e listed g ? ? ? ? ? ? other. pose proof (real _ _ _ _ _ _ _ _ _ listed other) as ->.
          apply assumed. exists e. split; [assumption|]. revert other. now apply unmeasured.
        * revert own. now apply unmeasured.
  Qed.

  Lemma honoured_has_proof total c : procedure_named prog (subject c) <> None -> honoured total c -> has_proof prog total (subject c).
  Proof.
    intros exist H. destruct (procedure_named prog (subject c)) as [p|] eqn:found; [|easy].
    exists p. split; [assumption|]. intros args s [pre start]. apply H. exists p. cbv zeta. rewrite cast_same. repeat split; auto.
    - apply all_app; [|now apply (hold_truths prog)]. destruct (streaming c); [|constructor]. unfold start_of_streams.
      destruct (kind_of p); [destruct start as [-> ->]|..]; repeat constructor; lia.
    - intros [v|x] after (expected & _ & _ & clauses); simpl in *.
      + rewrite cast_same. rewrite Forall_map in clauses. now apply conjuncts_hold.
      + split.
        * apply existsb_exists in expected as ([t e ? ?] & ? & ?). apply Exists_exists. eexists. split; [eassumption|].
          simpl. now destruct (caught e x).
        * apply Forall_flat_map in clauses. revert clauses. apply Forall_impl. intros [t e names conditions] each v matches.
          rewrite matches, Forall_map in each. now apply conjuncts_hold.
  Qed.
End Contracts.
