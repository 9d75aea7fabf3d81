// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAgentReports as Reports} from "../../../contracts/interfaces/IAgentReports.sol";
import {IAgentTrustRegistry as Registry} from "../../../contracts/interfaces/IAgentTrustRegistry.sol";
import {Deeds} from "./Deeds.sol";
import {VM} from "./ICheats.sol";

/// @title The steps that the fuzzer strings together
/// @dev A step that finds a rule broken notes it, for the invariant of that rule to see.
contract Handler is Deeds {
    bool public roundTripChangedFigures;
    bool public penaltyWasLost;
    bool public refreshChangedView;
    bool public earlierSignatureWon;

    /// @dev The score after the last penalty, while nothing has happened that may raise it. Zero for none, else one more.
    uint256 private _ceiling;
    /// @dev What each attester had given then.
    int256[ATTESTERS] private _pointsAtPenalty;

    constructor() {
        _deploy();
        _populate();
    }

    function step(uint256 seed) external {
        // The fuzzer favours round numbers, and these choices want even odds.
        uint256 dice = uint256(keccak256(abi.encode(seed))) >> 8;
        (uint256 kind, uint256 attester) = (dice % 32, (dice / 32) % ATTESTERS);
        dice /= 32 * ATTESTERS;
        if (kind < 5) _giveAndTakeBack(attester, dice);
        else if (kind < 7) _letExpire(attester % 3, dice);
        else if (kind < 8) _ownSidesRoundTrip(dice);
        else if (kind < 11) _penalize(dice);
        else if (kind < 13) _compareRefresh(dice);
        else if (kind < 15) _holdBackSignature(attester, dice);
        else if (kind < 19) _say(attester, _anyWord(attester, dice / 2), dice % 2 == 0);
        else if (kind < 20) _controllersDeed(dice);
        else if (kind < 21) _walletsDeed(dice);
        else if (kind < 22) for (uint256 i; i < 6; ++i) _adminsDeed(dice >> (8 * i));
        else if (kind < 25) _upkeep(dice);
        else _mayRaise(kind, dice);
        if (_ceiling != 0 && _score() >= _ceiling && !_hasAnyGivenMore()) penaltyWasLost = true;
    }

    /// @notice Whether a validator that controls the agent has an attestation of it.
    function hasOwnAttestation() external returns (bool found) {
        for (uint256 i; i < VALIDATORS; ++i) found = found || (_actorOf(i) == _controller() && _standingWord(i).stands);
    }

    /// @notice Whether one of the wallet's DIDs is trusted while another is barred, or none is while none is barred.
    function walletsDidsDisagree() external view returns (bool) {
        (uint256 active, uint256 trusted) = (0, 0);
        bool isSuspended;
        for (uint256 i; i < 3; ++i) {
            if (registry.getAgentHolding(_walletDid(i)).holder == address(0)) continue;
            Registry.AgentState state = registry.getAgent(_walletDid(i)).state;
            isSuspended = isSuspended || state == Registry.AgentState.Suspended;
            if (state == Registry.AgentState.Active) ++active;
            if (registry.isTrusted(_walletDid(i), 0, Registry.AutonomyLevel.Intern)) ++trusted;
        }
        return trusted != 0 && (isSuspended || trusted != active);
    }

    function hasWorkingAdmin() external view returns (bool found) {
        for (uint256 actor = 1; actor <= ACTORS; ++actor) {
            bytes memory call = abi.encodeWithSignature("hasRole(bytes32,address)", 0, VM.addr(actor));
            (, bytes memory answer) = address(registry).staticcall(call);
            found = found || abi.decode(answer, (bool));
        }
    }

    function _mayRaise(uint256 kind, uint256 dice) private {
        _ceiling = 0;
        if (kind < 28) _merit(dice);
        else if (kind < 30) _wait([1 minutes, 2 hours, 25 days, 200 days][dice % 4]);
        else if (kind < 31) _rareDeed(dice);
        else _handOver([OWNER, OWNER, AUDITOR, RATER, FRIEND][dice % 5]);
    }

    /// @dev An attester says something else and then what it had said before, in two calls or in one.
    function _giveAndTakeBack(uint256 attester, uint256 dice) private {
        (uint8 score, uint8 level) = _figures();
        (Word memory old, Word memory other) = (_standingWord(attester), _anyWord(attester, dice / 3));
        if (dice % 3 == 0) {
            bytes[] memory calls = new bytes[](2);
            (calls[0], calls[1]) = (_call(attester, other), _call(attester, old));
            _send(_actorOf(attester), abi.encodeWithSignature("multicall(bytes[])", calls));
        } else if (!_say(attester, other, dice % 3 == 1) || !_say(attester, old, false)) return;
        (uint8 scoreAfter, uint8 levelAfter) = _figures();
        if (scoreAfter != score || levelAfter > level) roundTripChangedFigures = true;
    }

    /// @dev An attestation that lasts a second must leave what that second alone would have left.
    function _letExpire(uint256 attester, uint256 dice) private {
        if (_standingWord(attester).stands) return;
        uint256 before = VM.snapshotState();
        _wait(1);
        uint8 score = _score();
        VM.revertToStateAndDelete(before);
        _say(attester, Word(true, uint8(dice % 11), uint64(VM.getBlockTimestamp() + 1)), false);
        _wait(1);
        _ceiling = 0;
        if (_score() != score) roundTripChangedFigures = true;
    }

    function _ownSidesRoundTrip(uint256 dice) private {
        (uint8 score, uint8 level) = _figures();
        uint256 controller = _controller();
        if (dice % 2 == 0) {
            if (_handOver(ADMIN)) _handOver(controller);
        } else if (_send(controller, abi.encodeCall(Reports.revokeDelegation, (AGENT)))) {
            _send(controller, abi.encodeCall(Reports.restoreDelegation, (AGENT)));
        }
        (uint8 scoreAfter, uint8 levelAfter) = _figures();
        if (scoreAfter > score || levelAfter > level) roundTripChangedFigures = true;
    }

    function _penalize(uint256 dice) private {
        uint8 before = _score();
        uint8 points = _penalty(dice);
        uint8 score = _score();
        if (score != 0 && score + points > before) penaltyWasLost = true;
        _ceiling = score + 1;
        for (uint256 i; i < ATTESTERS; ++i) _pointsAtPenalty[i] = _pointsOf(i);
    }

    function _hasAnyGivenMore() private returns (bool found) {
        for (uint256 i; i < ATTESTERS && !found; ++i) found = _pointsOf(i) > _pointsAtPenalty[i];
    }

    function _pointsOf(uint256 attester) private returns (int256) {
        Word memory word = _standingWord(attester);
        return int256(uint256(word.score)) - (word.stands && (attester == 3 || attester == 4) ? int256(5) : int256(0));
    }

    /// @dev The same future, with a refresh on its way and without.
    function _compareRefresh(uint256 dice) private {
        bytes32 without = _viewsAhead(dice, false);
        if (_viewsAhead(dice, true) != without) refreshChangedView = true;
    }

    function _viewsAhead(uint256 dice, bool refreshes) private returns (bytes32 views) {
        uint256 before = VM.snapshotState();
        for (uint256 i; i < 3; ++i) {
            _wait([0, 2 hours, 21 days, 190 days][(dice >> (2 * i)) % 4]);
            if (refreshes) _send(FRIEND, abi.encodeCall(Registry.refresh, (AGENT)));
            if (i == 2) _say((dice >> 6) % ATTESTERS, _anyWord((dice >> 6) % ATTESTERS, dice >> 16), false);
            (uint8 score, uint8 level) = _figures();
            views = keccak256(
                abi.encode(views, score, level, registry.isTrusted(AGENT, 60, Registry.AutonomyLevel.Junior))
            );
        }
        VM.revertToStateAndDelete(before);
    }

    /// @dev The holder of a signature sends it before or after the attester's next word.
    function _holdBackSignature(uint256 attester, uint256 dice) private {
        (Word memory first, Word memory second) = (_anyWord(attester, dice >> 8), _anyWord(attester, dice >> 40));
        bytes memory held = _signedCall(attester, first);
        if (dice % 3 != 0) {
            if (_say(attester, second, dice % 3 == 1) && _send(ADMIN, held)) {
                earlierSignatureWon = true;
                _noteWord(attester, first);
            }
            return;
        }
        bytes memory later = _signedCall(attester, second);
        if (!_send(ADMIN, held)) return;
        _noteWord(attester, first);
        // Whatever the attester could send now, its later signature must do.
        if (_send(ADMIN, later)) _noteWord(attester, second);
        else if (_say(attester, second, false)) earlierSignatureWon = true;
    }
}
