(** * Derived rules

    The rules of [throw] and [try] follow from those of the constructors. So
    does a way to find derivations: to follow a term forwards from one start. *)

From ImpExc Require Export Hoare TranslationLaws.
Import (notations) Term.

(** ** Derivations from one start *)

Definition from (total : bool) {X Y} (f : term X Y) (a : flow X) (w : world) (Q : assertion Y) : Prop :=
  hoare total (exactly a w) f Q.

Section Forwards.
  Variable total : bool.

  Lemma from_rule {X Y} (f : term X Y) (P : assertion X) Q a w : hoare total P f Q -> P a w -> from total f a w Q.
  Proof. intros rule pre. apply (hoare_consequence _ _ _ _ _ _ _ _ rule); [now intros ? ? [-> ->]|trivial]. Qed.

  Lemma from_weaker {X Y} (f : term X Y) (Q R : assertion Y) a w :
    from total f a w Q -> (forall r w, Q r w -> R r w) -> from total f a w R.
  Proof. intros rule weaker. now apply (hoare_consequence _ _ _ _ _ _ _ _ rule). Qed.

  Lemma from_values {X Y} (f : term X Y) Q : hoare total (ordinary (fun v w => from total f (Ordinary v) w Q)) f Q.
  Proof. apply hoare_each. now intros [v|] w. Qed.

  Lemma from_passes {X Y} (f : term X Y) (Q : assertion Y) x w :
    passes f -> Q (Exceptional x) w -> from total f (Exceptional x) w Q.
  Proof. intros H post. exact (from_rule _ _ _ (Exceptional x) _ (hoare_passing _ _ _ _ _ _ H (from_values f Q)) post). Qed.

  Lemma from_compose {X Y Z} (f : term X Y) (g : term Y Z) Q a w :
    from total f a w (fun b w => from total g b w Q) -> from total (g ∘ f) a w Q.
  Proof. intros first. apply (hoare_compose _ _ _ _ _ _ _ _ _ first). now apply hoare_each. Qed.

  Lemma from_pair {X A B} (f : term X A) (g : term X B) (Q : assertion (A * B)) v w :
    from total f (Ordinary v) w (or_thrown (fun a w =>
      from total g (Ordinary v) w (or_thrown (fun b => Q (Ordinary (a, b))) Q)) Q) ->
    from total ⟨f, g⟩ (Ordinary v) w Q.
  Proof.
    pose (second v a w := from total g (Ordinary v) w (or_thrown (fun b => Q (Ordinary (a, b))) Q)).
    refine (from_rule _ (ordinary (fun v w => from total f (Ordinary v) w (or_thrown (second v) Q))) _ (Ordinary v) _ _).
    apply hoare_pair with (R := second); intros; apply hoare_each; intros [u|] now []; now subst.
  Qed.

  Lemma from_copair {A B Y} (f : term A Y) (g : term B Y) Q a w :
    match a with
    | Ordinary (inl v) => from total f (Ordinary v) w Q
    | Ordinary (inr v) => from total g (Ordinary v) w Q
    | Exceptional x => from total g (Exceptional x) w Q
    end -> from total ⟦f | g⟧ a w Q.
  Proof. intros H. apply hoare_copair; apply hoare_each; intros [v|x] now same; try easy; now destruct same as [<- ->]. Qed.

  Lemma from_primitive {X Y} (m : X -> world -> ending Y -> Prop) Q v w :
    (forall o, m v w o -> acceptable total Q o) -> from total (Term.primitive (passing m)) (Ordinary v) w Q.
  Proof. intros H. apply hoare_primitive. intros ? ? o [-> ->]. apply H. Qed.

  Lemma from_function {X Y} (m : X -> world -> ending Y) Q v w :
    acceptable total Q (m v w) -> from total (Term.primitive (passing (fun v w o => o = m v w))) (Ordinary v) w Q.
  Proof. intros H. apply from_primitive. now intros ? ->. Qed.

  Lemma from_loop b c (invariant : world -> Prop) below (Q : assertion unit) w :
    (total = true -> well_founded below) -> invariant w ->
    (forall start, invariant start ->
       from total b (Ordinary tt) start (or_thrown (fun (v : boolean) w =>
         if v then from total c (Ordinary tt) w (or_thrown (fun _ w => invariant w /\ below w start) Q)
         else Q (Ordinary tt) w) Q)) ->
    from total (Term.loop b c) (Ordinary tt) w Q.
  Proof.
    intros founded holds round. apply from_rule with (P := ordinary (fun _ => invariant)); [|exact holds].
    apply hoare_loop with (below := below)
      (tested := fun start w => from total c (Ordinary tt) w (or_thrown (fun _ w => invariant w /\ below w start) Q)); trivial.
    - intros start known. apply (from_weaker _ _ _ _ _ (round start known)). now intros [[]|].
    - intros start. apply hoare_each. intros [u|] now []. now subst.
  Qed.

  (** ** Throw and try *)

  Theorem hoare_throw {X Y} (e : exception X) (Q : assertion Y) :
    hoare total (ordinary (fun v => Q (Exceptional (wrap e v)))) (Term.throw e) Q.
  Proof.
    apply hoare_compose with (R := or_thrown (fun _ _ => True) Q); [apply (hoare_tag _ _ e (or_thrown _ Q))|].
    apply hoare_passing; [easy|apply hoare_empty].
  Qed.

  (** [R] where [e] is thrown, and otherwise [Q]. *)
  Definition except {V Y} (e : exception V) (R : V -> world -> Prop) (Q : assertion Y) : assertion Y :=
    fun r w =>
      match r with
      | Ordinary _ => Q r w
      | Exceptional x => match unwrap e x with Some v => R v w | None => Q r w end
      end.

  Theorem hoare_try {X Y V} (f : term X Y) (e : exception V) handler P R Q :
    passes handler -> hoare total (ordinary P) f (except e R Q) -> hoare total (ordinary R) handler Q ->
    hoare total (ordinary P) (Term.try f e handler) Q.
  Proof.
    intros plain body handled. apply hoare_down, (hoare_compose _ _ _ _ _ _ _ _ _ body), hoare_each.
    intros [v|x] w post; apply from_compose.
    - eapply from_rule; [apply hoare_inl|]. apply from_copair. eapply from_rule; [apply hoare_id|exact post].
    - apply from_passes; [passing|]. apply from_copair, from_compose. eapply from_rule; [apply hoare_untag|].
      intros ? [= <-]. simpl in post. destruct (unwrap e x); [now apply (from_rule _ _ _ _ _ handled)|now apply from_passes].
  Qed.

  Lemma from_try {X Y V} (f : term X Y) (e : exception V) handler Q v w :
    passes handler -> from total f (Ordinary v) w (except e (fun u w => from total handler (Ordinary u) w Q) Q) ->
    from total (Term.try f e handler) (Ordinary v) w Q.
  Proof.
    intros plain. exact (from_rule _ _ _ (Ordinary v) _ (hoare_try _ _ _ _ _ _ plain (from_values _ _) (from_values _ _))).
  Qed.
End Forwards.

(** Applies the rule of the term's outermost constructor, or opens a derived form. *)
Ltac apply_rule :=
  lazymatch goal with
  | |- from _ _ (Exceptional _) _ _ => apply from_passes; [passing|]
  | |- from _ ?f (Ordinary _) _ _ =>
      let basic rule := eapply from_rule; [apply rule|] in
      lazymatch f with
      | Term.id => basic hoare_id
      | Term.pi1 => basic hoare_pi1
      | Term.pi2 => basic hoare_pi2
      | Term.inl => basic hoare_inl
      | Term.inr => basic hoare_inr
      | Term.forget => basic hoare_forget
      | Term.lookup _ => basic hoare_lookup
      | Term.update _ => basic hoare_update
      | Term.throw _ => basic @hoare_throw
      | Term.compose _ _ => apply from_compose
      | Term.pair _ _ => apply from_pair
      | Term.copair _ _ => apply from_copair
      | Term.try _ _ _ => apply from_try; [passing|]
      | Term.primitive _ => apply from_function
      | _ => progress unfold branch, keeping, catching, finally, landed, increment, bounding, read, print, rewriting,
               guarded, storing, accessor, Term.const, Term.pure, Term.stop, mapping
      end
  end.

Ltac forwards :=
  repeat (cbn [ordinary or_thrown before except acceptable concluded truth wrap unwrap tagged anything fst snd]; try apply_rule).
