(** * Running a program inside Coq

    [vm_compute] evaluates what is here, unless it meets a quantifier with no
    range. The project's tests compare the results with those of [impexc run]. *)

From ImpExc Require Export Semantics.

(** The values of functions whose applications nest at most [depth] times. Each
    level is made only when an application asks for it. *)
Fixpoint unfolded (prog : program) (depth : nat) : valuation :=
  fun a r f args =>
    match depth with O => None | S depth => unfolding prog (unfolded prog depth) a r f args end.

(** They are values in the sense of the semantics. *)
Lemma unfolded_returns prog depth : forall a r f args v,
  unfolded prog depth a r f args = Some v -> returns prog a r f args v.
Proof.
  induction depth as [|depth IH]; intros a r f args v H; [discriminate|].
  exact (Unfolds prog (unfolded prog depth) a r f args v IH H).
Qed.

(** A value as integers. An array starts with its length. *)
Fixpoint flat (t : type) : val t -> list Z :=
  match t with
  | Int => fun n => [n]
  | Bool => fun b => [Z.b2z b]
  | Array t => fun a => len t a :: flat_map (flat t) a
  | Unit => fun _ => []
  | Pair a b => fun v => flat a (fst v) ++ flat b (snd v)
  end.

Definition watch {t} (x : var t) (s : store) : list Z := flat t (s t x).

(** How a run ended, with the values that it threw and those of the watched variables. *)
Inductive observation :=
| Ended (variables : list (list Z))
| Threw (exception : string) (payload : list Z) (variables : list (list Z))
| Stopped (why : string).

Section Observing.
  Variables (prog : program) (name : string) (fuel : N).

  (** [start] also has the arguments, under the names of the parameters. *)
  Variables (start : store) (taken : list Z) (watched : list (store -> list Z)).

  Definition observe_procedure : observation :=
    let fuel := N.to_nat fuel in
    let seen s := map (fun w => w s) watched in
    match procedure_named prog name with
    | None => Stopped "unknown"
    | Some p =>
        match run prog (unfolded prog fuel) fuel fuel p (values (parameters p) start) (State start (fun n => nth n taken 0)) with
        | Done v s => Ended (seen (bind (results p) v (memory s)))
        | Early (Exit e v) s =>
            match label_of e with
            | Exception e => Threw e (flat _ v) (seen (memory s))
            | _ => Stopped "jumped"
            end
        | Blocked => Stopped "blocked"
        | Wrong => Stopped "violation"
        | Unfinished => Stopped "limit"
        end
    end.

  Definition observe_function : observation :=
    match function_named prog name with
    | None => Stopped "unknown"
    | Some f =>
        match unfolded prog (N.to_nat fuel) _ (value_type f) (Callee _ _ name) (values (arguments f) start) with
        | Some v => Ended [flat _ v]
        | None => Stopped "violation"
        end
    end.
End Observing.
